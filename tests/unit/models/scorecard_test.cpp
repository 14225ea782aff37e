#include "models/prognosis/scorecard.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "models/probability/normal.h"

namespace fleettwin::scorecard_test {
namespace {

WeightedSample standard_normal() {
  std::vector<double> values(10'000);
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = normal_quantile((static_cast<double>(i) + 0.5) / 10'000);
  }
  return {values, std::vector(values.size(), 1e-4)};
}

TEST(Scorecard, CrpsMatchesTheClosedFormForANormal) {
  for (const double z : {-3.0, 0.0, 0.7}) {
    const double density = std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi);
    EXPECT_NEAR(crps(standard_normal(), z),
                z * (2 * normal_cdf(z) - 1) + 2 * density - std::numbers::inv_sqrtpi, 1e-4);
  }
  EXPECT_DOUBLE_EQ(crps({{{5.0}}, {{1.0}}}, 3), 2);
}

TEST(Scorecard, CountsOutcomesOnEachSideOfTheBand) {
  Scorecard card;
  for (const double outcome : {-2.0, 1.0, 2.0, 3.0}) {
    card += Scorecard(standard_normal(), outcome);
  }
  EXPECT_EQ(card.below(), 0.25);
  EXPECT_EQ(card.above(), 0.5);
  EXPECT_NEAR(card.bias(), -1, 1e-3);
  EXPECT_NEAR(card.rmse(), std::sqrt(4.5), 1e-3);
}

TEST(Scorecard, TheHorizonStartsWhereForecastsStayAccurate) {
  // With failure at 100, the errors are 5, 30, 15 and 6.
  const std::vector<LifeForecast> forecasts{{20, 85}, {40, 90}, {60, 25}, {80, 26}};
  EXPECT_EQ(prognostic_horizon(forecasts, 100, 0.2), 40);
  EXPECT_EQ(prognostic_horizon(forecasts, 100, 0.05), 0);
  EXPECT_TRUE(is_alpha_accurate(forecasts[0], 100, 0.2));
  EXPECT_FALSE(is_alpha_accurate(forecasts[3], 100, 0.2));
}

}  // namespace
}  // namespace fleettwin::scorecard_test
