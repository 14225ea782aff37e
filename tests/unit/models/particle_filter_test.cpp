#include "models/filters/tempered_filter.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <set>

#include "models/inference/weights.h"
#include "models/probability/normal.h"
#include "tests/support/cracks.h"

namespace fleettwin::particle_filter_test {
namespace {

constexpr std::size_t kParticles = 2000;
constexpr int kRuns = 20;

CrackOptions uncertain_crack() {
  CrackOptions options = exponential_crack();
  options.initial_size = Prior::lognormal(1, 0.2);
  options.log10_rate = Prior::normal(-2, 0.15);
  return options;
}

Belief filter(const std::shared_ptr<const DamageModel>& model,
              const std::vector<MeasuredSize>& measured, std::uint64_t seed = 0) {
  return plain_member(*tempered(model), kParticles, seed, measured)
      .own->fetch_belief(never_interrupt);
}

// The posterior of uncertain_crack()'s rate score. The inner integral runs over the last size
// instead of the initial one, so that the grid resolves a reading of any sharpness.
WeightedSample exact_rate_score(const std::vector<MeasuredSize>& measured) {
  const MeasuredSize& last = measured.back();
  std::vector<double> scores;
  std::vector<double> log_weights;
  for (int i = -3000; i <= 3000; ++i) {
    const double score = i * 0.004;
    const double rate = std::pow(10, -2 + 0.15 * score);
    for (int j = -40; j <= 40; ++j) {
      const double last_size = last.size + 0.2 * j * last.sd;
      const double log_initial = std::log(last_size) - rate * last.after_flight;
      double log_weight =
          -(score * score + std::pow(log_initial / 0.2, 2)) / 2 - std::log(last_size);
      for (const auto& [flight, size, sd] : measured) {
        log_weight -= std::pow((std::exp(log_initial + rate * flight) - size) / sd, 2) / 2;
      }
      scores.push_back(score);
      log_weights.push_back(log_weight);
    }
  }
  return {scores, normalise(log_weights)};
}

// Over independent runs, a statistic must be unbiased within four standard errors, and no noisier
// than it would be from a quarter as many independent draws of the exact posterior.
void expect_agreement(const std::vector<WeightedSample>& runs, const WeightedSample& exact,
                      const std::function<double(const WeightedSample&)>& statistic,
                      double variance_of_one_draw) {
  double sum = 0;
  double squares = 0;
  for (const WeightedSample& run : runs) {
    const double error = statistic(run) - statistic(exact);
    sum += error;
    squares += error * error;
  }
  EXPECT_LT(std::abs(sum), 4 * std::sqrt(squares));
  EXPECT_LT(squares / kRuns, variance_of_one_draw / (kParticles / 4.0));
}

void expect_exact_posterior(const std::vector<MeasuredSize>& measured) {
  const auto model = make_crack_model(uncertain_crack());
  std::vector<WeightedSample> runs;
  for (int seed = 0; seed < kRuns; ++seed) {
    const Belief belief = filter(model, measured, seed);
    EXPECT_FALSE(belief.steps.back().diagnosis.restarts);
    EXPECT_TRUE(belief.steps.back().diagnosis.converged);
    runs.push_back(score_sample(belief.particles, 1));
  }
  const WeightedSample exact = exact_rate_score(measured);
  const double variance = exact.sd() * exact.sd();
  expect_agreement(runs, exact, &WeightedSample::mean, variance);
  expect_agreement(runs, exact, &WeightedSample::sd, variance / 2);
  const double fast = exact.quantile(0.95) + 0.002;  // Midway between two nodes of the grid.
  expect_agreement(
      runs, exact, [fast](const auto& sample) { return sample.cdf(fast); }, 0.05 * 0.95);
}

TEST(ParticleFilter, MatchesQuadratureOverSeveralInspections) {
  expect_exact_posterior({{30, 1.5, 0.1}, {60, 2.1, 0.1}, {90, 3.2, 0.1}, {120, 4.4, 0.1}});
}

TEST(ParticleFilter, MatchesQuadratureWhenReweightingAloneSuffices) {
  expect_exact_posterior({{10, 1.2, 0.14}});
}

TEST(ParticleFilter, MatchesQuadratureForAnInspectionFarSharperThanThePrior) {
  expect_exact_posterior({{100, 3.0, 0.002}});
}

TEST(ParticleFilter, MatchesQuadratureForAnInspectionFarOutInTheTail) {
  const std::vector<MeasuredSize> measured{{40, 40, 0.3}};
  ASSERT_GT(exact_rate_score(measured).mean(), 5);
  expect_exact_posterior(measured);
}

TEST(ParticleFilter, MatchesTheKalmanUpdateOfANormalInitialSize) {
  CrackOptions options = exponential_crack();
  options.initial_size = Prior::normal(5, 0.4);
  const auto model = make_crack_model(options);
  const Belief belief = filter(model, {{0, 5.6, 0.3}});
  const WeightedSample size = size_sample(*model, belief.particles);
  const double error = 4 * 0.24 / std::sqrt(kParticles / 2.0);
  EXPECT_NEAR(size.mean(), 5 + 0.64 * 0.6, error);
  EXPECT_NEAR(size.sd(), 0.24, error / std::numbers::sqrt2);
  EXPECT_NEAR(belief.steps[0].diagnosis.exceedance, normal_cdf(-0.6 / 0.5),
              4 * std::sqrt(0.115 * 0.885 / kParticles));
}

TEST(ParticleFilter, ASharpInspectionDoesNotCollapseTheDefaultModel) {
  // With the size pinned either way, the rate's posterior must be the same for both sds.
  const auto model = make_crack_model(panel());
  const auto rate_after = [&](double sd) {
    const Observation seen{
        1, {{20, sd}}, make_interval(model->summarise({{Cycle{48, 36, 1.6e5}}}))};
    const Belief belief =
        tempered(model)->update({draw_prior(*model, kParticles, {})}, seen, {}, never_interrupt);
    const auto rates = belief.particles.scores[1];
    EXPECT_GT(std::set(rates.begin(), rates.end()).size(), kParticles * 9 / 10);
    EXPECT_NEAR(size_sample(*model, belief.particles).sd() / sd, 1, 0.15);
    return score_sample(belief.particles, 1);
  };
  const WeightedSample blunt = rate_after(0.3);
  const WeightedSample sharp = rate_after(0.003);
  EXPECT_NEAR(sharp.mean(), blunt.mean(), 0.25 * blunt.sd());
  EXPECT_NEAR(sharp.sd() / blunt.sd(), 1, 0.2);
}

TEST(ParticleFilter, ComesBackWhenEveryParticleHadFailed) {
  const auto model = make_crack_model(uncertain_crack());
  const Belief belief = filter(model, {{3000, 20, 0.5}});
  EXPECT_EQ(belief.steps[0].diagnosis.forecast[0], 100);
  EXPECT_TRUE(belief.steps[0].diagnosis.is_surprising());
  EXPECT_FALSE(belief.steps[0].diagnosis.restarts);
  EXPECT_NEAR(size_sample(*model, belief.particles).mean(), 20, 0.5);
}

TEST(ParticleFilter, AJumpThatTheModelCannotExplainRestartsTheCrackAndRaisesTheRate) {
  const auto model = make_crack_model(uncertain_crack());
  const Belief before = filter(model, {{60, 1.8, 0.05}});
  const Belief after = filter(model, {{60, 1.8, 0.05}, {61, 6, 0.05}});
  EXPECT_TRUE(after.steps[1].diagnosis.is_surprising());
  EXPECT_TRUE(after.steps[1].diagnosis.restarts);
  EXPECT_NEAR(size_sample(*model, after.particles).mean(), 6, 0.01);
  EXPECT_GT(score_sample(after.particles, 1).mean(), score_sample(before.particles, 1).mean());
}

TEST(ParticleFilter, AVagueButSurprisinglyLongReadingIsNotPutDownToError) {
  const auto model = make_crack_model(uncertain_crack());
  const Belief belief = filter(model, {{10, 20, 5.5}});
  EXPECT_TRUE(belief.steps[0].diagnosis.restarts);
  EXPECT_NEAR(size_sample(*model, belief.particles).mean(), 20, 0.5);
}

TEST(ParticleFilter, ACrackThatSeemsToShrinkDoesNotSlowTheRate) {
  const auto model = make_crack_model(uncertain_crack());
  const Belief before = filter(model, {{150, 5, 0.05}});
  const Belief after = filter(model, {{150, 5, 0.05}, {200, 2, 0.05}});
  EXPECT_TRUE(after.steps[1].diagnosis.restarts);
  EXPECT_NEAR(size_sample(*model, after.particles).mean(), 2, 0.01);
  EXPECT_EQ(score_sample(after.particles, 1).mean(), score_sample(before.particles, 1).mean());
}

TEST(ParticleFilter, AModelWithNothingUncertainStillFollowsTheEvidence) {
  const auto model = make_crack_model(exponential_crack());
  const Belief belief = filter(model, {{100, 2.7, 0.1}, {110, 8, 0.1}});
  EXPECT_FALSE(belief.steps[0].diagnosis.restarts);
  EXPECT_NEAR(size_sample(*model, belief.particles).mean(), 8, 0.02);
}

TEST(Weights, SurviveLogarithmsOfAnySize) {
  const std::vector<double> weights = normalise({{-1e9, -1e9 + std::log(3), -HUGE_VAL}});
  EXPECT_NEAR(weights[0], 0.25, 1e-6);
  EXPECT_EQ(weights[2], 0);
  EXPECT_NEAR(effective_sample_size(weights), 1.6, 1e-5);
  EXPECT_THROW(normalise({{0.0, std::nan("")}}), std::domain_error);
}

TEST(Weights, SystematicResamplingKeepsEveryCountWithinOneOfItsExpectation) {
  RandomStream random = test_stream();
  const Columns log_weights = random.normal_columns(50, 100);
  for (std::size_t trial = 0; trial < log_weights.columns(); ++trial) {
    const std::vector<double> weights = normalise(log_weights[trial]);
    const auto ancestors = systematic_resample(weights, 200, random);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      ASSERT_NEAR(static_cast<double>(std::ranges::count(ancestors, i)), 200 * weights[i], 1);
    }
  }
}

}  // namespace
}  // namespace fleettwin::particle_filter_test
