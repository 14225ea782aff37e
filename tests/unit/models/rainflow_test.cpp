#include "models/loads/rainflow.h"

#include <gtest/gtest.h>

#include <cmath>
#include <map>

#include "tests/support/cracks.h"

namespace fleettwin::rainflow_test {
namespace {

using Histogram = std::map<std::pair<double, double>, double>;

Histogram histogram(const std::vector<Cycle>& cycles) {
  Histogram counts;
  for (const Cycle& cycle : cycles) {
    counts[{cycle.range, cycle.mean}] += cycle.count;
  }
  return counts;
}

Histogram count(const std::vector<double>& samples) {
  return histogram(count_rainflow(samples));
}

// Few levels, so that plateaus and equal ranges are common.
std::vector<double> random_history(RandomStream& random) {
  std::vector<double> samples(static_cast<std::size_t>(60 * random.uniform()));
  for (double& sample : samples) {
    sample = std::floor(7 * random.uniform());
  }
  return samples;
}

// The four-point method, an independent route to the same count.
Histogram count_by_four_points(const std::vector<double>& samples) {
  std::vector<double> points;
  for (const double sample : samples) {
    const std::size_t size = points.size();
    if (size >= 2 && (points[size - 1] - points[size - 2]) * (sample - points[size - 1]) >= 0) {
      points.back() = sample;
    } else if (size == 0 || sample != points.back()) {
      points.push_back(sample);
    }
  }
  const auto range = [&](std::size_t i) { return std::abs(points[i + 1] - points[i]); };
  Histogram counts;
  for (std::size_t i = 0; i + 3 < points.size();) {
    if (range(i + 1) <= range(i) && range(i + 1) <= range(i + 2)) {
      counts[{range(i + 1), (points[i + 1] + points[i + 2]) / 2}] += 1;
      const auto inner = points.begin() + static_cast<std::ptrdiff_t>(i) + 1;
      points.erase(inner, inner + 2);
      i = 0;
    } else {
      ++i;
    }
  }
  for (std::size_t i = 0; i + 1 < points.size(); ++i) {
    counts[{range(i), (points[i] + points[i + 1]) / 2}] += 0.5;
  }
  return counts;
}

TEST(Rainflow, MatchesTheExampleOfAstmE1049) {
  const Histogram expected{{{3, -0.5}, 0.5}, {{4, -1}, 0.5}, {{4, 1}, 1.0},  {{6, 1}, 0.5},
                           {{8, 0}, 0.5},    {{8, 1}, 0.5},  {{9, 0.5}, 0.5}};
  EXPECT_EQ(count({-2, 1, -3, 5, -1, 3, -4, 4, -2}), expected);
}

TEST(Rainflow, CountsTheFirstAndLastHalfCycles) {
  EXPECT_EQ(count({}), Histogram());
  EXPECT_EQ(count({5}), Histogram());
  EXPECT_EQ(count({5, 5, 5}), Histogram());
  EXPECT_EQ(count({0, 1, 2, 4}), (Histogram{{{4, 2}, 0.5}}));
  EXPECT_EQ(count({0, 4, 2}), (Histogram{{{4, 2}, 0.5}, {{2, 3}, 0.5}}));
}

TEST(Rainflow, PlateausChangeNothing) {
  EXPECT_EQ(count({0, 0, 2, 2, 4, 4, 4, 1, 1, 3, 3}), count({0, 4, 1, 3}));
}

TEST(Rainflow, NeitherHugeNorTinyValuesDisturbIt) {
  const std::vector<double> history{2, 9, 5, 7, 1, 8, 3};
  for (const double scale : {0x1p1020, 0x1p-1000}) {
    std::vector<double> scaled = history;
    std::vector<Cycle> expected = count_rainflow(history);
    for (double& sample : scaled) {
      sample *= scale;
    }
    for (Cycle& cycle : expected) {
      cycle = Transfer{.gain = scale}(cycle);
    }
    EXPECT_EQ(count_rainflow(scaled), expected);
  }
  // The ranges 1e17 and 1e17 − 1 round to one double, yet the second must not close the first.
  EXPECT_EQ(count_rainflow(std::vector{2e17, 0.0, 1e17, 1.0}).size(), 3);
}

TEST(Rainflow, AgreesWithTheFourPointMethod) {
  RandomStream random = test_stream();
  for (int trial = 0; trial < 2000; ++trial) {
    const std::vector<double> history = random_history(random);
    ASSERT_EQ(count(history), count_by_four_points(history)) << testing::PrintToString(history);
  }
}

TEST(Rainflow, DoesNotDependOnWhereTheHistoryIsCut) {
  RandomStream random = test_stream();
  RainflowCounter counter;
  for (int trial = 0; trial < 2000; ++trial) {
    const std::vector<double> history = random_history(random);
    for (std::span rest(history); !rest.empty();) {
      const auto piece = std::min(rest.size(), static_cast<std::size_t>(4 * random.uniform()));
      counter.push(rest.first(piece));
      rest = rest.subspan(piece);
    }
    ASSERT_EQ(counter.finish(), count_rainflow(history));
  }
}

TEST(Transfer, ANegativeGainKeepsRangesPositive) {
  EXPECT_EQ((Transfer{-2, 10}({3, 1, 0.5})), (Cycle{6, 8, 0.5}));
}

}  // namespace
}  // namespace fleettwin::rainflow_test
