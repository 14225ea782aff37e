#include "models/loads/load_model.h"

#include <gmock/gmock.h>

#include <cmath>

#include "models/probability/normal.h"
#include "tests/support/cracks.h"

namespace fleettwin::load_model_test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;

std::vector<double> arma_series() {
  std::vector<double> noise = portable_uniforms(4000);
  std::ranges::transform(noise, noise.begin(), [](double u) { return 0.02 * normal_quantile(u); });
  std::vector<double> series(noise.size());
  for (std::size_t t = 2; t < series.size(); ++t) {
    series[t] = 0.9 * series[t - 1] - 0.4 * series[t - 2] + noise[t] + 0.5 * noise[t - 1];
  }
  std::ranges::transform(series, series.begin(), [](double value) { return value + 0.15; });
  return series;
}

std::vector<LoadRun> runs_of(std::span<const double> loads) {
  std::vector<LoadRun> runs;
  for (const double load : loads) {
    runs.push_back({load});
  }
  return runs;
}

// A column for each step, of many paths with no doubt about their mean.
Columns paths_of(const LoadModel& model, std::size_t count, std::size_t steps) {
  ParticleNoise noise(test_stream().normal_columns(count, 1).values());
  LoadPaths paths(model, 0, noise);
  Columns loads(count, steps);
  for (std::size_t step = 0; step < steps; ++step) {
    paths.next(0, noise, loads[step]);
  }
  return loads;
}

double mean_product(std::span<const double> first, std::span<const double> second, double mean) {
  double sum = 0;
  for (std::size_t i = 0; i < first.size(); ++i) {
    sum += (first[i] - mean) * (second[i] - mean);
  }
  return sum / static_cast<double>(first.size());
}

// The values are from tests/oracles/expected_fits.py. statsmodels maximises the exact likelihood
// and we the conditional one, so they may differ by a tenth of its standard errors.
TEST(Arma, MatchesStatsmodelsInOrdersCoefficientsAndLjungBox) {
  const Arma fit = Arma::select(arma_series());
  EXPECT_THAT(fit.ar, ElementsAre(DoubleNear(0.880649, 0.002), DoubleNear(-0.387392, 0.002)));
  EXPECT_THAT(fit.ma, ElementsAre(DoubleNear(0.491218, 0.002)));
  EXPECT_NEAR(fit.mean, 0.150893, 1e-4);
  EXPECT_NEAR(fit.noise_sd, std::sqrt(4.03732e-4), 2.3e-5);
  EXPECT_NEAR(fit.ljung_box, 25.87, 0.6);
  EXPECT_NEAR(fit.p_value, 0.0769, 0.012);
}

TEST(Arma, TooLowAnOrderFailsTheLjungBoxTest) {
  const Arma fit = Arma::fit(arma_series(), 1, 0);
  EXPECT_THAT(fit.ar, ElementsAre(DoubleNear(0.730970, 0.001)));
  EXPECT_NEAR(fit.ljung_box, 1822.9, 18);
  EXPECT_LT(fit.p_value, Arma::kInadequate);
}

TEST(LevelChain, FollowsTheCountedTransitions) {
  // From 1 the series goes twice to 1 and once to 3, and from 3 always to 1.
  const LevelChain chain(std::vector<double>{1, 1, 1, 3}, 8);
  EXPECT_THAT(chain.loads(), ElementsAre(DoubleNear(1, 1e-12), DoubleNear(3, 1e-12)));
  EXPECT_EQ(chain.after(0, 0, 0.66), 0);
  EXPECT_EQ(chain.after(0, 0, 0.67), 1);
  EXPECT_EQ(chain.after(1, 0, 0.99), 0);
  EXPECT_EQ(chain.any(0.74), 0);
  EXPECT_EQ(chain.any(0.76), 1);
}

TEST(LoadModel, PathsOfBothKindsKeepTheSeriesVarianceAndCorrelation) {
  constexpr std::size_t kPaths = 20'000;
  const std::vector<double> series = arma_series();
  const auto early = std::span(series).first(series.size() - 1);
  const double variance = mean_product(early, early, 0.15);
  const double covariance = mean_product(early, std::span(series).subspan(1), 0.15);
  for (const auto kind : {LoadModel::Kind::kArma, LoadModel::Kind::kCounting}) {
    const LoadModel model(runs_of(series), kind);
    EXPECT_EQ(model.chain.has_value(), kind == LoadModel::Kind::kCounting);
    const Columns loads = paths_of(model, kPaths, 30);
    const double error = 4 * variance * std::sqrt(2.0 / kPaths);
    EXPECT_NEAR(mean_product(loads[29], loads[29], 0.15), variance, error);
    EXPECT_NEAR(mean_product(loads[28], loads[29], 0.15), covariance, error);
  }
}

TEST(LoadModel, SkewedOrShortSeriesGetTheCountingMatrix) {
  std::vector<double> skewed = portable_uniforms(2000);
  std::ranges::transform(skewed, skewed.begin(), [](double u) { return -0.1 * std::log(u); });
  EXPECT_TRUE(LoadModel(runs_of(skewed), LoadModel::Kind::kAutomatic).chain);
  EXPECT_TRUE(LoadModel(runs_of(std::span(skewed).first(10)), LoadModel::Kind::kArma).chain);
  EXPECT_FALSE(LoadModel(runs_of(arma_series()), LoadModel::Kind::kAutomatic).chain);
}

}  // namespace
}  // namespace fleettwin::load_model_test
