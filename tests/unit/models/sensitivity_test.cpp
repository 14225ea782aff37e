#include "models/prognosis/sensitivity.h"

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <numbers>

#include "tests/support/cracks.h"

namespace fleettwin::sensitivity_test {
namespace {

using std::numbers::pi;

std::vector<Sensitivity> ishigami(std::size_t samples, std::uint64_t seed) {
  const auto output = [](const Columns& scores) {
    Columns x = scores;
    Prior::uniform(-pi, pi).at_scores(scores.values(), x.values());
    std::vector<double> y(x.rows());
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] =
          std::sin(x[0][i]) * (1 + 0.1 * std::pow(x[2][i], 4)) + 7 * std::pow(std::sin(x[1][i]), 2);
    }
    return y;
  };
  RandomStream random = test_stream(seed);
  return sobol_indices(output, std::array<std::size_t, 3>{0, 1, 2}, samples, random);
}

// Each input's first-order index, and then its total one.
std::array<std::array<double, 2>, 3> exact_indices() {
  const double first = std::pow(1 + 0.1 * std::pow(pi, 4) / 5, 2) / 2;
  const double second = 49.0 / 8;
  const double joint = 0.01 * std::pow(pi, 8) * 8 / 225;
  const double all = first + second + joint;
  return {{{first / all, (first + joint) / all}, {second / all, second / all}, {0, joint / all}}};
}

void expect_near(const SobolIndex& index, double exact) {
  EXPECT_NEAR(index.value, exact, index.high - index.low);  // Four standard errors.
  EXPECT_LT(index.high - index.low, 0.03);
}

TEST(Sobol, MatchesTheIshigamiFunction) {
  const auto found = ishigami(65'536, 0);
  for (std::size_t i = 0; i < 3; ++i) {
    expect_near(found[i].first_order, exact_indices().at(i)[0]);
    expect_near(found[i].total, exact_indices().at(i)[1]);
  }
}

TEST(Sobol, IntervalsCoverAtTheirRate) {
  constexpr int kRuns = 200;
  double covered = 0;
  for (int seed = 0; seed < kRuns; ++seed) {
    const auto found = ishigami(1024, seed);
    for (std::size_t i = 0; i < 3; ++i) {
      const auto [first, total] = exact_indices().at(i);
      covered += found[i].first_order.low < first && first < found[i].first_order.high ? 1 : 0;
      covered += found[i].total.low < total && total < found[i].total.high ? 1 : 0;
    }
  }
  EXPECT_NEAR(covered / (6 * kRuns), 0.95, 4 * std::sqrt(0.95 * 0.05 / (3 * kRuns)));
}

TEST(Sobol, SplitsACracksLogSizeAsItsClosedFormDoes) {
  CrackOptions options = exponential_crack();
  options.initial_size = Prior::lognormal(1, 0.1);
  options.log10_rate = Prior::normal(-2, 0.1);
  const auto model = make_crack_model(options);
  const Usage usage{model->summarise(plain_flight()), HUGE_VAL};
  const auto inputs = prior_sensitivity(*model, usage, 50, 65'536, test_stream());
  const double spread = std::exp(std::pow(0.1 * std::numbers::ln10, 2));
  const double of_growth = 0.25 * spread * (spread - 1);
  ASSERT_EQ(inputs.size(), 3);
  EXPECT_EQ(inputs[1].name, "log10_rate");
  expect_near(inputs[0].indices.total, 0.01 / (0.01 + of_growth));
  expect_near(inputs[1].indices.first_order, of_growth / (0.01 + of_growth));
  EXPECT_EQ(inputs[2].indices.total.value, 0);
}

}  // namespace
}  // namespace fleettwin::sensitivity_test
