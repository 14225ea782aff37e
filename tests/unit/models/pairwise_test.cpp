#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/coupling/coupling_methods.h"
#include "models/probability/frank_copula.h"
#include "models/probability/gaussian_copula.h"
#include "models/probability/kernel_density.h"
#include "models/probability/mmd.h"
#include "models/probability/normal.h"
#include "tests/support/cracks.h"

namespace fleettwin::pairwise_test {
namespace {

constexpr std::size_t kParticles = 4000;

double frank_cdf(double theta, double u, double v) {
  return -std::log1p(std::expm1(-theta * u) * std::expm1(-theta * v) / std::expm1(-theta)) / theta;
}

double correlation(std::span<const double> a, std::span<const double> b) {
  const std::vector weights(a.size(), 1 / static_cast<double>(a.size()));
  const WeightedSample first(a, weights);
  const WeightedSample second(b, weights);
  const double product = std::inner_product(a.begin(), a.end(), b.begin(), 0.0) * weights[0];
  return (product - first.mean() * second.mean()) / (first.sd() * second.sd());
}

TEST(FrankCopula, ConditionalQuantileInvertsTheDerivativeOfItsDefinition) {
  for (const double theta : {-12.0, -0.5, 1e-9, 0.999, 1.001, 15.0}) {
    for (const double given : {0.02, 0.6, 0.97}) {
      for (const double level : {0.01, 0.5, 0.9}) {
        const double v = frank_conditional_quantile(theta, given, level);
        const double slope =
            (frank_cdf(theta, given + 1e-5, v) - frank_cdf(theta, given - 1e-5, v)) / 2e-5;
        EXPECT_NEAR(slope, level, 1e-5) << theta;
      }
    }
  }
}

TEST(FrankCopula, ReachesItsThreeLimits) {
  for (const double level : {1e-12, 0.3, 1 - 1e-12}) {
    for (const double theta : {0.0, 1e-300, -1e-20}) {
      EXPECT_NEAR(frank_conditional_quantile(theta, 0.8, level), level, 1e-15);
    }
    for (const double theta : {1e6, 1e300}) {
      EXPECT_NEAR(frank_conditional_quantile(theta, 0.8, level), 0.8, 1e-4);
      EXPECT_NEAR(frank_conditional_quantile(-theta, 0.8, level), 0.2, 1e-4);
    }
  }
}

TEST(KernelDensity, FollowsANormalSampleAndKeepsItsVariance) {
  const Columns sample = test_stream().normal_columns(kParticles, 1);
  const KernelDensity density(sample[0]);
  for (const double value : {-1.5, 0.0, 2.0}) {
    EXPECT_NEAR(density.cdf(value), normal_cdf(value), 2 / std::sqrt(kParticles));
    EXPECT_NEAR(density.quantile(density.cdf(value)), value, 1e-9);
  }
  std::vector<double> redrawn(kParticles);
  for (std::size_t i = 0; i < kParticles; ++i) {
    redrawn[i] = density.quantile((static_cast<double>(i) + 0.5) / kParticles);
  }
  const std::vector weights(kParticles, 1.0 / kParticles);
  // Plain smoothing would add 2%.
  EXPECT_NEAR(WeightedSample(redrawn, weights).sd() / WeightedSample(sample[0], weights).sd(), 1,
              0.002);
  EXPECT_EQ(KernelDensity({{3.0, 3.0}}).quantile(0.7), 3);
}

TEST(Mmd, MatchesItsClosedFormForShiftedNormalsInAnyUnit) {
  RandomStream random = test_stream();
  for (const double shift : {0.0, 2.0}) {
    Columns first = random.normal_columns(1500, 1);
    Columns second = random.normal_columns(1500, 1);
    for (std::size_t i = 0; i < first.rows(); ++i) {
      first[0][i] *= 1e-6;
      second[0][i] = 1e-6 * (second[0][i] + shift);
    }
    const double width = 1 + shift * shift / 4;  // The pooled variance.
    const double squared =
        2 * std::sqrt(width / (width + 2)) * -std::expm1(-shift * shift / (2 * (width + 2)));
    EXPECT_NEAR(std::pow(maximum_mean_discrepancy(first, second), 2), squared,
                0.002 + 0.12 * squared);
  }
}

TEST(GaussianCopula, RestoresCorrelationsAndKeepsMargins) {
  RandomStream random = test_stream();
  Columns sample = random.normal_columns(kParticles, 2);
  for (std::size_t i = 0; i < kParticles; ++i) {
    sample[1][i] = -0.8 * sample[0][i] + 0.6 * sample[1][i];
  }
  Columns margins = random.normal_columns(kParticles, 2);
  const Columns before = margins;
  GaussianCopula(sample).impose(margins, random);
  EXPECT_NEAR(correlation(margins[0], margins[1]), correlation(sample[0], sample[1]), 0.005);
  EXPECT_TRUE(std::ranges::is_permutation(margins[1], before[1]));
}

class Pairwise : public testing::Test {
 protected:
  static CrackOptions uncertain_rate() {
    CrackOptions options = exponential_crack();
    options.initial_size = Prior::lognormal(1, 0.1);
    options.log10_rate = Prior::normal(-2, 0.15);
    return options;
  }

  GroupMember tail(std::uint64_t id, const std::vector<MeasuredSize>& measured,
                   std::uint32_t flown = 100) const {
    GroupMember member = plain_member(*tempered(model), kParticles, id, measured);
    member.flights_flown = flown;
    return member;
  }

  Particles couple(const GroupMember& member, const std::vector<GroupMember>& senders,
                   const PairwiseOptions& options = {}) const {
    return make_coupler(tempered(model), {CouplingMethod::kPairwise, {}, options}, senders)
        ->couple(member, never_interrupt)
        ->particles;
  }

  std::shared_ptr<const DamageModel> model = make_crack_model(uncertain_rate());
};

TEST_F(Pairwise, MatchesWeightingPairsFromTheCopulaAsThePaperDoes) {
  // With so large a d0, θ is 6 whatever the distance.
  const GroupMember sender = tail(1, {{100, 4, 0.4}});
  const WeightedSample found = size_sample(*model, couple(tail(2, {}), {sender}, {6e-6, 1e6}));
  const WeightedSample predicted = size_sample(*model, couple(tail(2, {}), {sender}, {0}));

  // The copula's probability of each cell of a grid, times the likelihood.
  constexpr int kCells = 300;
  double weight = 0;
  double sum = 0;
  for (int i = 0; i < kCells; ++i) {
    const double error = (predicted.quantile((i + 0.5) / kCells) - 4) / 0.4;
    for (int j = 0; j < kCells; ++j) {
      const auto corner = [&](int di, int dj) {
        return frank_cdf(6, 1.0 * (i + di) / kCells, 1.0 * (j + dj) / kCells);
      };
      const double mass = (corner(1, 1) - corner(1, 0) - corner(0, 1) + corner(0, 0)) *
                          std::exp(-error * error / 2);
      weight += mass;
      sum += mass * (j + 0.5) / kCells;
    }
  }
  double mean_rank = 0;
  for (const auto& [size, share] : found.points()) {
    mean_rank += share * predicted.cdf(size);
  }
  EXPECT_GT(sum / weight, 0.65);
  EXPECT_NEAR(mean_rank, sum / weight, 0.02);
}

TEST_F(Pairwise, IsStableForThetaNearZeroNegativeOrHuge) {
  const GroupMember sender = tail(1, {{100, 4, 0.01}});
  const auto sizes = [&](double theta0) {
    return size_sample(*model, couple(tail(2, {}), {sender}, {theta0}));
  };
  EXPECT_NEAR(sizes(0).quantile(0.5), std::exp(1), 0.1);
  EXPECT_NEAR(sizes(1e-12).mean(), sizes(0).mean(), 1e-6);
  EXPECT_LT(sizes(-15).quantile(0.5), 2.4);
  EXPECT_GT(sizes(15).quantile(0.5), 3.4);
  EXPECT_NEAR(sizes(1e9).quantile(0.5), 4, 0.25);
  EXPECT_LT(sizes(1e9).sd(), 0.02);
}

TEST_F(Pairwise, KeepsEachParametersMarginAndItsCorrelationWithTheSize) {
  const GroupMember receiver = tail(2, {});
  const GroupMember sender = tail(1, {{100, 4, 0.1}});
  const Particles moved = couple(receiver, {sender});
  EXPECT_TRUE(std::ranges::is_permutation(
      moved.scores[1], receiver.own->fetch_particles(never_interrupt)->scores[1]));
  EXPECT_GT(correlation(moved.scores[1], moved.state[0]), 0.85);
}

TEST_F(Pairwise, ATailFollowsItsOwnSharpInspectionFarOutInTheTail) {
  const std::vector senders{tail(1, {{50, 1.6, 0.1}}), tail(2, {{100, 30, 0.05}})};
  const WeightedSample sizes = size_sample(*model, couple(senders[1], senders));
  EXPECT_NEAR(sizes.mean(), 30, 0.2);
  EXPECT_GT(sizes.sd(), 0.02);
}

TEST_F(Pairwise, ReusedWorkGivesTheSameParticles) {
  std::vector senders{tail(1, {{30, 1.4, 0.1}}), tail(2, {{60, 2, 0.1}})};
  auto coupler = make_coupler(tempered(model), {CouplingMethod::kPairwise}, senders);
  coupler->couple(tail(3, {}, 45), never_interrupt);
  for (const MeasuredSize& next : {MeasuredSize{90, 3, 0.1}, MeasuredSize{45, 1.7, 0.1}}) {
    senders[0] = tail(1, {{30, 1.4, 0.1}, next});
    coupler = coupler->with_senders(senders);
    for (const GroupMember& member : {tail(3, {}, 70), senders[1]}) {
      EXPECT_EQ(coupler->couple(member, never_interrupt)->particles.state,
                couple(member, senders).state);
    }
  }
}

}  // namespace
}  // namespace fleettwin::pairwise_test
