#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

#include "models/loads/power_sum.h"
#include "tests/support/cracks.h"
#include "tests/support/scalar_oracle.h"

namespace fleettwin::crack_model_test {
namespace {

// Runs once for each instruction set that this machine has.
class FastPath : public testing::TestWithParam<std::int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  // The count is odd, so that the last vector is not full.
  static constexpr std::size_t kParticles = 21;

  // Compares every particle after every flight, up to failure, with the midpoint oracle. The plain
  // oracle's own steps make it lag, so the fast path may lead that one but never trail it. Returns
  // the worst difference from the plain oracle up to half the critical size.
  static double expect_to_match_oracle(const CrackOptions& options, double typical_range) {
    RandomStream random = test_stream();
    const auto model = make_crack_model(options);
    const Columns parameters =
        model->parameters(random.normal_columns(kParticles, model->score_kinds().size()));
    std::vector<std::pair<ScalarCrack, ScalarCrack>> cracks;
    cracks.reserve(kParticles);
    for (std::size_t i = 0; i < kParticles; ++i) {
      cracks.emplace_back(ScalarCrack(options, parameters, i),
                          ScalarCrack(options, parameters, i, ScalarCrack::Rule::kMidpoint));
    }

    LoadTotals flown;
    std::map<std::string, double> worst;
    for (int number = 0; number < 150; ++number) {
      const std::vector<Cycle> flight = varied_flight(1001, typical_range, random);
      flown += model->summarise(flight);
      Columns state = model->initial_state(parameters);
      model->propagate(parameters, make_interval(flown), {}, state);
      const std::vector<double> sizes = model->capped_sizes(parameters, state);
      for (std::size_t i = 0; i < kParticles; ++i) {
        const auto compare = [&](ScalarCrack& crack, const std::string& name) {
          crack.fly(flight);
          const double error = (sizes[i] - crack.size()) / (crack.size() - parameters[0][i]);
          worst[name] = std::max(worst[name], std::abs(error));
          worst["trailing"] = std::max(worst["trailing"], -error);
        };
        compare(cracks[i].first, sizes[i] < parameters[1][i] / 2 ? "plain" : "plain_late");
        compare(cracks[i].second, "midpoint");
      }
    }
    EXPECT_LT(worst["trailing"], 1e-3);
    EXPECT_LT(worst["midpoint"], 1e-3);
    EXPECT_TRUE(worst.contains("plain_late")) << "the loads are too light to test much";
    std::cout << "Worst error over the growth: " << testing::PrintToString(worst) << '\n';
    return worst["plain"];
  }
};

TEST_P(FastPath, MatchesTheOracleForACentreCrackWithDiscrepancy) {
  EXPECT_LT(expect_to_match_oracle(panel(), 36), 1e-3);
}

TEST_P(FastPath, MatchesTheOracleForWalkerWithAGeometryTable) {
  CrackOptions options = panel();
  options.gamma = Prior::uniform(0.3, 0.8);
  options.initial_size = Prior::lognormal(5, 0.3);
  options.critical_size = Prior::uniform(30, 40);
  options.geometry = Geometry::table({4, 6, 15, 16, 40}, {1.5, 1.2, 1.0, 1.3, 0.9});
  EXPECT_LT(expect_to_match_oracle(options, 30), 1e-3);
}

TEST_P(FastPath, MatchesTheOracleInInchesWithoutDiscrepancy) {
  expect_to_match_oracle({.initial_size = Prior::weibull(3, 0.02),
                          .critical_size = Prior::fixed(0.3),
                          .geometry = Geometry::constant(1.12),
                          .length_in_delta_k = 1,
                          .log10_rate = Prior::normal(-8.3, 0.1),
                          .exponent = Prior::uniform(1.5, 3),
                          .discrepancy = {.sd = 0}},
                         13);
}

TEST_P(FastPath, AParticleDoesNotDependOnItsNeighbours) {
  RandomStream random = test_stream();
  const auto model = make_crack_model(panel());
  const FlightInterval interval = make_interval(model->summarise({{Cycle{48, 36, 2e5}}}));
  const auto grow = [&](const Columns& scores) {
    const Columns parameters = model->parameters(scores);
    Columns state = model->initial_state(parameters);
    model->propagate(parameters, interval, {}, state);
    return state;
  };
  const Columns scores = random.normal_columns(kParticles, model->score_kinds().size());
  const Columns together = grow(scores);
  for (std::size_t i = 0; i < kParticles; ++i) {
    EXPECT_EQ(grow(scores.select({{i}}))[0][0], together[0][i]);
  }
}

INSTANTIATE_TEST_SUITE_P(Targets, FastPath, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),
                         [](const auto& target) { return hwy::TargetName(target.param); });

TEST(PowerSum, HoldsWhereManySmallCyclesRivalAFewLargeOnes) {
  const PowerSum power_sum(Prior::uniform(1.2, 4.8), Prior::uniform(0.2, 0.9));
  const std::vector<Cycle> flight{{2, 20, 1e5}, {200, 50, 1}};
  const std::vector<double> sums = power_sum.summarise(flight).sums;
  for (int step = 0; step <= 100; ++step) {
    const double exponent = 1.2 + 0.036 * step;
    const double gamma = 0.2 + 0.07 * (step % 11);
    double exact = 0;
    for (const Cycle& cycle : flight) {
      const double stress = std::pow(cycle.range, gamma) * std::pow(cycle.peak(), 1 - gamma);
      exact += cycle.count * std::pow(stress, exponent);
    }
    EXPECT_NEAR(power_sum.interpolate(sums, {{exponent}}, {{gamma}})[0] / exact, 1, 1e-4);
  }
}

TEST(CrackModel, MatchesTheClosedFormOfParisLaw) {
  const auto model = make_crack_model({.initial_size = Prior::fixed(2),
                                       .critical_size = Prior::fixed(30),
                                       .log10_rate = Prior::fixed(-8),
                                       .exponent = Prior::fixed(3),
                                       .discrepancy = {.sd = 0}});
  const double rate = 1e-8 * std::pow(100 * std::sqrt(std::numbers::pi / 1000), 3);
  const double cycles = 2 / rate * (1 / std::sqrt(2) - 1 / std::sqrt(30));
  const Columns parameters = model->parameters(Columns(1, 0));
  const Usage usage = Usage::recorded(model->summarise({{Cycle{100, 50, 1000}}}));
  const auto lives =
      model->remaining_flights(parameters, model->initial_state(parameters), usage, {{0.0}});
  EXPECT_NEAR(1000 * lives[0] / cycles, 1, 1e-7);
}

TEST(CrackModel, AFailedParticleStaysFailedUnderAnyLoad) {
  RandomStream random = test_stream();
  const auto model = make_crack_model(panel());
  const Columns parameters =
      model->parameters(random.normal_columns(100, model->score_kinds().size()));
  Columns state = model->initial_state(parameters);
  for (const Cycle& cycle :
       {Cycle{1e300, 0, 1e12}, Cycle{0, 0, 1}, Cycle{1e-300, 0, 1}, Cycle{50}}) {
    const LoadTotals totals = model->summarise({&cycle, 1});
    model->propagate(parameters, make_interval(totals), {}, state);
    EXPECT_EQ(model->capped_sizes(parameters, state), std::vector(100, 49.8));
    EXPECT_EQ(model->remaining_flights(parameters, state, Usage::recorded(totals), parameters[0]),
              std::vector(100, 0.0));
    EXPECT_TRUE(std::isfinite(std::ranges::max(model->main_sizes(state))));
  }
}

TEST(Discrepancy, HasItsStatedDeviationAndCorrelationLength) {
  const Discrepancy discrepancy({.sd = 0.1, .length = 0.25}, 1, 10);
  ASSERT_EQ(discrepancy.knots().size(), 17);
  constexpr std::size_t kDraws = 40'000;
  RandomStream random = test_stream();
  Columns errors(kDraws, 17);
  discrepancy.evaluate(random.normal_columns(kDraws, 17), 0, errors, 0);
  const auto correlation = [&](std::size_t a, std::size_t b) {
    return std::inner_product(errors[a].begin(), errors[a].end(), errors[b].begin(), 0.0) / kDraws /
           std::pow(0.1 * std::numbers::ln10, 2);
  };
  const double tolerance = 4 * std::sqrt(2.0 / kDraws);
  EXPECT_NEAR(correlation(0, 0), 1, tolerance);
  EXPECT_NEAR(correlation(16, 16), 1, tolerance);
  EXPECT_NEAR(correlation(6, 10), std::exp(-1), tolerance);
}

}  // namespace
}  // namespace fleettwin::crack_model_test
