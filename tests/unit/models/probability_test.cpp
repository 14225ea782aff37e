#include <gtest/gtest.h>

#include <boost/math/distributions/extreme_value.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/uniform.hpp>
#include <boost/math/distributions/weibull.hpp>
#include <cmath>
#include <numeric>
#include <set>

#include "models/probability/normal.h"
#include "models/probability/prior.h"
#include "tests/support/cracks.h"

namespace fleettwin::probability_test {
namespace {

template <class Distribution>
void expect_same_quantiles(const Prior& prior, const Distribution& reference) {
  for (const double score : {-7.0, -2.0, 0.0, 0.3, 2.0, 7.0}) {
    const double tail = cdf(boost::math::normal(), -std::abs(score));
    const double expected =
        score < 0 ? quantile(reference, tail) : quantile(complement(reference, tail));
    EXPECT_NEAR(prior.at_score(score), expected, 1e-9 * std::abs(expected)) << score;
  }
}

TEST(Prior, EveryFamilyMatchesBoostFarIntoBothTails) {
  expect_same_quantiles(Prior::normal(3, 0.2), boost::math::normal(3, 0.2));
  expect_same_quantiles(Prior::lognormal(2, 0.5), boost::math::lognormal(std::log(2), 0.5));
  expect_same_quantiles(Prior::uniform(2.8, 3.2), boost::math::uniform(2.8, 3.2));
  expect_same_quantiles(Prior::weibull(0.575, 2e-4), boost::math::weibull(0.575, 2e-4));
  expect_same_quantiles(Prior::gumbel(34, 0.9), boost::math::extreme_value(34, 0.9));
  EXPECT_EQ(Prior::fixed(4).at_score(-3), 4);
}

TEST(Prior, TruncationSpreadsTheLostMassOverTheRest) {
  const Prior half_normal = Prior::normal(0, 1).truncated(0, 100);
  for (const double level : {0.001, 0.5, 0.99}) {
    EXPECT_NEAR(half_normal.at_score(normal_quantile(level)),
                quantile(boost::math::normal(), (1 + level) / 2), 1e-9);
  }
}

TEST(RandomStream, NormalsPassKolmogorovSmirnovAndPairsAreUncorrelated) {
  std::vector<double> values(100'001);
  test_stream().fill_normal(values);
  const auto count = static_cast<double>(values.size());
  const double paired =
      std::inner_product(values.begin(), values.begin() + 50'000, values.begin() + 50'000, 0.0);
  EXPECT_LT(std::abs(paired), 4 * std::sqrt(50'000));

  std::ranges::sort(values);
  double distance = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    distance = std::max(distance, std::abs(normal_cdf(values[i]) - static_cast<double>(i) / count));
  }
  EXPECT_LT(distance, 1.95 / std::sqrt(count));  // The 0.1% critical value.
}

TEST(RandomStream, EveryPartOfTheKeyMattersAndNothingElse) {
  const auto first = [](std::uint64_t seed, const char* tail, const char* point,
                        std::uint32_t flight, Purpose purpose) {
    return RandomStream(StreamKey::of(seed, tail, point), flight, purpose).uniform();
  };
  const std::set<double> draws{
      first(0, "ab", "c", 1, Purpose::kPrior),   first(0, "ab", "c", 1, Purpose::kPrior),
      first(1, "ab", "c", 1, Purpose::kPrior),   first(0, "a", "bc", 1, Purpose::kPrior),
      first(0, "ab", "d", 1, Purpose::kPrior),   first(0, "ab", "c", 2, Purpose::kPrior),
      first(0, "ab", "c", 1, Purpose::kForecast)};
  EXPECT_EQ(draws.size(), 6);
}

TEST(WeightedSample, GivesQuantilesAndMomentsByWeight) {
  const WeightedSample sample(std::vector{3.0, 1.0, 2.0, 9.0}, std::vector{0.5, 0.25, 0.25, 0.0});
  EXPECT_EQ(sample.quantile(0.2), 1);
  EXPECT_EQ(sample.quantile(0.3), 2);
  EXPECT_EQ(sample.quantile(0.999), 3);
  EXPECT_EQ(sample.cdf(2), 0.5);
  EXPECT_EQ(sample.cdf(0.5), 0);
  EXPECT_DOUBLE_EQ(sample.mean(), 2.25);
  EXPECT_DOUBLE_EQ(sample.sd(), std::sqrt(0.6875));
}

TEST(WeightedSample, RefusesToHideNaN) {
  EXPECT_THROW(WeightedSample(std::vector{1.0, std::nan("")}, std::vector{0.5, 0.5}),
               std::domain_error);
}

}  // namespace
}  // namespace fleettwin::probability_test
