#include "models/coupling/fleet_copula.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "models/coupling/coupling_methods.h"
#include "models/inference/weights.h"
#include "tests/support/cracks.h"

namespace fleettwin::fleet_copula_test {
namespace {

constexpr std::size_t kParticles = 4000;
constexpr std::uint32_t kFlights = 100;

// Tails whose one uncertain quantity is their rate, each measured once. An exact answer is then
// an integral over the shared factor of integrals over each tail's own score.
class SmallFleet {
 public:
  SmallFleet(std::vector<double> sizes, double sd) : sizes_(std::move(sizes)), sd_(sd) {
    CrackOptions options = exponential_crack();
    options.log10_rate = Prior::normal(-2, 0.15);
    model_ = make_crack_model(options);
    for (const double size : sizes_) {
      members_.push_back(
          plain_member(*tempered(model_), kParticles, members_.size(), {{kFlights, size, sd}}));
    }
  }

  std::shared_ptr<const Coupler> coupler(const CopulaOptions& options) const {
    return make_coupler(tempered(model_), {.fleet = options}, members_);
  }

  // A tail beyond the measured ones has no inspection.
  std::shared_ptr<const CoupledPosterior> couple(std::size_t tail,
                                                 const CopulaOptions& options = {}) const {
    const GroupMember member = tail < members_.size()
                                   ? members_[tail]
                                   : plain_member(*tempered(model_), kParticles, tail, {});
    return coupler(options)->couple(member, never_interrupt);
  }

  WeightedSample coupled_score(std::size_t tail, std::optional<double> rho) const {
    return score_sample(couple(tail, {.rho = rho, .rogue_share = 0})->particles, 0);
  }

  const Particles& own(std::size_t tail) const {
    return *members_[tail].own->fetch_particles(never_interrupt);
  }

  // With several values of rho, they are equally likely beforehand.
  WeightedSample exact_score(std::size_t tail, const std::vector<double>& rhos) const {
    std::vector<double> scores;
    std::vector<double> log_weights;
    for (const double rho : rhos) {
      for (int i = -100; i <= 100; ++i) {
        const double shared = 0.05 * i;
        double others = -shared * shared / 2;
        for (std::size_t other = 0; other < sizes_.size(); ++other) {
          others += other == tail ? 0 : log_evidence(other, shared, rho);
        }
        for (int j = -100; j <= 100; ++j) {
          const double own = 0.05 * j;
          scores.push_back(std::sqrt(rho) * shared + std::sqrt(1 - rho) * own);
          log_weights.push_back(others - own * own / 2 + log_likelihood(tail, scores.back()));
        }
      }
    }
    return {scores, normalise(log_weights)};
  }

 private:
  double log_likelihood(std::size_t tail, double score) const {
    const double size = std::exp(kFlights * std::pow(10, -2 + 0.15 * score));
    return tail < sizes_.size() ? -std::pow((size - sizes_[tail]) / sd_, 2) / 2 : 0;
  }

  double log_evidence(std::size_t tail, double shared, double rho) const {
    double sum = 1e-300;
    for (int j = -150; j <= 150; ++j) {
      const double own = 0.04 * j;
      const double score = std::sqrt(rho) * shared + std::sqrt(1 - rho) * own;
      sum += std::exp(log_likelihood(tail, score) - own * own / 2);
    }
    return std::log(sum);
  }

  std::vector<double> sizes_;
  double sd_;
  std::shared_ptr<const DamageModel> model_;
  std::vector<GroupMember> members_;
};

// Four standard errors at the least effective sample size that the filter allows.
void expect_alike(const WeightedSample& found, const WeightedSample& exact) {
  const double error = 4 * exact.sd() / std::sqrt(kParticles / 2.0);
  EXPECT_NEAR(found.mean(), exact.mean(), error);
  EXPECT_NEAR(found.sd(), exact.sd(), error);
}

TEST(FleetCopula, MatchesQuadratureForInspectedAndUninspectedTails) {
  const SmallFleet fleet({3.6, 4.4, 5.0}, 0.3);
  for (const double rho : {0.3, 0.95}) {
    for (const std::size_t tail : {0, 2, 3}) {
      SCOPED_TRACE(testing::Message() << "rho " << rho << ", tail " << tail);
      expect_alike(fleet.coupled_score(tail, rho), fleet.exact_score(tail, {rho}));
    }
  }
}

TEST(FleetCopula, MatchesQuadratureWithRhoLearned) {
  const SmallFleet fleet({3.6, 4.4, 5.0, 4.0}, 0.3);
  // Half the prior is at zero, and half is the arcsine distribution.
  std::vector<double> rhos(25);
  for (int i = 0; i < 25; ++i) {
    rhos.push_back(std::pow(std::sin(std::numbers::pi / 2 * (i + 0.5) / 25), 2));
  }
  expect_alike(fleet.coupled_score(4, std::nullopt), fleet.exact_score(4, rhos));
}

TEST(FleetCopula, LeavesThePriorAsItIsWithoutCorrelation) {
  const WeightedSample standard({{-1.0, 1.0}}, {{0.5, 0.5}});
  expect_alike(score_sample(SmallFleet({6, 6, 6}, 0.1).couple(3, {.rho = 0})->particles, 0),
               standard);
}

TEST(FleetCopula, CountsATailsOwnEvidenceOnce) {
  EXPECT_EQ(SmallFleet({4}, 0.5).couple(0), nullptr);
  const SmallFleet fleet({4, 4}, 0.5);
  expect_alike(fleet.coupled_score(0, 0.99), fleet.exact_score(0, {0.99}));
}

double learned_rho(const std::vector<double>& sizes) {
  return SmallFleet(sizes, 0.1).coupler({})->correlation().value_or(FleetCorrelation{}).rho.mean;
}

TEST(FleetCopula, LearnsWhetherTailsAreAlike) {
  EXPECT_GT(learned_rho({4.0, 4.1, 3.9, 4.2, 4.0, 3.8, 4.1}), 0.95);
  EXPECT_LT(learned_rho({1.7, 2.0, 2.4, 2.9, 3.7, 5.0, 8.0}), 0.35);
}

// A dozen alike tails, and then the given ones. A size of 9 is twice their rate.
SmallFleet with_outliers(const std::vector<double>& outliers) {
  std::vector<double> sizes{3.0, 3.1, 2.9, 3.2, 2.8, 3.0, 3.3, 2.7, 3.1, 2.9, 3.0, 3.05};
  sizes.insert(sizes.end(), outliers.begin(), outliers.end());
  return {sizes, 0.05};
}

WeightedSample uninspected_score(const SmallFleet& fleet, const CopulaOptions& options = {}) {
  return score_sample(fleet.couple(99, options)->particles, 0);
}

TEST(Rogues, AreRecognisedOnEitherSideAndFollowTheirOwnEvidence) {
  const SmallFleet fleet = with_outliers({9, 1.7});
  for (std::size_t tail = 0; tail < 12; ++tail) {
    EXPECT_LT(fleet.couple(tail)->rogue_probability, CoupledPosterior::kRogueThreshold);
  }
  for (const std::size_t rogue : {12, 13}) {
    EXPECT_GT(fleet.couple(rogue)->rogue_probability, CoupledPosterior::kRogueThreshold);
    EXPECT_EQ(fleet.couple(rogue)->particles.scores, fleet.own(rogue).scores);
  }
}

TEST(Rogues, DoNotDragTheRestAlong) {
  const WeightedSample without = uninspected_score(with_outliers({}));
  const auto quartile_shift = [&](const CopulaOptions& options) {
    return uninspected_score(with_outliers({9}), options).quantile(0.75) - without.quantile(0.75);
  };
  EXPECT_LT(std::abs(quartile_shift({})), 0.05);
  EXPECT_GT(quartile_shift({.rogue_share = 0}), 0.25) << "as it would without the guard";
}

TEST(Rogues, EachFurtherOneWidensTheUninspectedTowardThem) {
  std::vector<double> outliers;
  double fast_share = 1 - uninspected_score(with_outliers({})).cdf(1.5);
  for (const double size : {9.0, 8.5, 9.5}) {
    outliers.push_back(size);
    const SmallFleet fleet = with_outliers(outliers);
    const double more = 1 - uninspected_score(fleet).cdf(1.5);
    EXPECT_GT(more, fast_share + 0.015);
    fast_share = more;
    EXPECT_GT(fleet.couple(12)->rogue_probability, CoupledPosterior::kRogueThreshold)
        << "they must not hide one another";
  }
  EXPECT_GT(fast_share, 0.1);
}

TEST(Rogues, AreNotFoundInAFleetThatIsSimplyDiverse) {
  const SmallFleet fleet({1.7, 2.0, 2.2, 2.4, 2.7, 2.9, 3.3, 3.7, 5.0, 8.0}, 0.05);
  for (std::size_t tail = 0; tail < 10; ++tail) {
    EXPECT_LT(fleet.couple(tail)->rogue_probability, CoupledPosterior::kRogueThreshold);
  }
}

TEST(FleetCopula, DoesNotDegenerateWhenTheFleetIsFarTighterThanThePrior) {
  const WeightedSample score = SmallFleet(std::vector(12, 20.0), 0.05).coupled_score(12, 1);
  EXPECT_NEAR(score.mean(), std::log10(std::log(20)) / 0.15, 0.005);
  EXPECT_LT(score.sd(), 0.005);
  EXPECT_EQ(score.points().size(), kParticles);
}

}  // namespace
}  // namespace fleettwin::fleet_copula_test
