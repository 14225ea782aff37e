#include <gtest/gtest.h>

#include <cmath>
#include <iostream>
#include <numbers>

#include "models/damage/crack/crack_model.h"
#include "models/loads/rainflow.h"
#include "tests/support/cracks.h"
#include "tests/support/law_trials.h"

namespace fleettwin::growth_law_test {
namespace {

// Mild flights with varied cycles, of which one in eight has an overload.
std::vector<std::vector<Cycle>> flights_with_overloads() {
  RandomStream random = test_stream();
  std::vector<std::vector<Cycle>> flights(8);
  for (std::vector<Cycle>& flight : flights) {
    for (int i = 0; i < 20; ++i) {
      const double peak = 60 + 60 * random.uniform();
      flight.push_back(Cycle::from_ratio(peak * 0.9, 0.1 - random.uniform() / 2, i == 7 ? 100 : 1));
    }
  }
  flights[2][5] = Cycle::from_ratio(150, 0, 1);
  return flights;
}

TEST(GrowthLaw, MatchesACycleByCycleOracleWhenOverloadsActAcrossFlights) {
  for (auto [name, options] : sampled_laws()) {
    options.exponent = Prior::fixed(3);
    const LawErrors errors = law_errors(options, flights_with_overloads());
    std::cout << name << ": life " << errors.life << ", growth " << errors.growth << '\n';
    EXPECT_LT(errors.life, 0.01) << name;
    EXPECT_LT(errors.growth, 0.02) << name;
  }
}

TEST(GrowthLaw, ACrackBelowTheThresholdStaysAndAnUnstableOneFails) {
  const auto model = make_crack_model(sampled_laws().at("nasgro"));
  const Columns parameters = model->parameters(Columns(1, model->score_kinds().size()));
  const auto size_after = [&](double range, double count) {
    Columns state = model->initial_state(parameters);
    model->propagate(parameters,
                     make_interval(model->summarise({{Cycle::from_ratio(range, 0, count)}})), {},
                     state);
    return model->capped_sizes(parameters, state)[0];
  };
  EXPECT_NEAR(size_after(25, 1e9), 1, 1e-6);  // ΔK is about 3.
  EXPECT_GT(size_after(45, 1e6), 1.1);
  EXPECT_EQ(size_after(600, 1), 20);  // K is about 67.
}

TEST(GrowthLaw, ACurveIsFollowedFromWhereverTheCrackJoinsIt) {
  const auto model = make_crack_model({.initial_size = Prior::fixed(0.5),
                                       .critical_size = Prior::fixed(9),
                                       .log10_rate = Prior::fixed(0),
                                       .discrepancy = {.sd = 0},
                                       .law = GrowthCurve{{100, 200, 250}, {1, 2, 10}}});
  const Columns parameters = model->parameters(Columns(1, 0));
  const Usage usage{model->summarise({}), HUGE_VAL};
  Columns state = model->initial_state(parameters);
  const double to_first_row = 100 * std::numbers::ln2;
  EXPECT_NEAR(model->remaining_flights(parameters, state, usage, std::vector<double>(1))[0],
              to_first_row + 100 + 50 * 7.0 / 8, 1e-6);
  model->propagate(parameters, make_interval({}, to_first_row + 125, usage), {}, state);
  EXPECT_NEAR(model->main_sizes(state)[0], 6, 1e-6);
}

TEST(Geometry, AnEdgeCrackMatchesThePolynomialOfGrossAndSrawley) {
  for (const double x : {0.01, 0.2, 0.4, 0.6}) {
    const double published = 1.12 + x * (-0.231 + x * (10.55 + x * (-21.72 + x * 30.39)));
    EXPECT_NEAR(Geometry::edge_crack(50).factor(50 * x), published, 0.01 * published);
  }
  EXPECT_NEAR(Geometry::edge_crack(HUGE_VAL).factor(3), 1.1215, 1e-3);
}

TEST(Geometry, CracksAtAHoleMatchGrandtsFitsAndBecomeCentreCracks) {
  for (const double x : {0.05, 0.3, 1.0, 3.0}) {
    const double one = 0.6762 + 0.8733 / (0.3245 + x);
    const double two = 0.9439 + 0.6865 / (0.2772 + x);
    EXPECT_NEAR(Geometry::hole(4, 1, HUGE_VAL).factor(2 * x), one, 0.05 * one);
    EXPECT_NEAR(Geometry::hole(4, 2, HUGE_VAL).factor(2 * x), two, 0.05 * two);
  }
  EXPECT_NEAR(Geometry::hole(0.01, 2, 100).factor(30), Geometry::centre_crack(100).factor(30),
              1e-3);
}

TEST(Rainflow, ByPeakAnOverloadComesBeforeTheCyclesThatItHolds) {
  const std::vector<Cycle> expected{{10, 5, 0.5}, {10, 5, 0.5}, {2, 3, 1}, {1, 2.5, 1}};
  EXPECT_EQ(count_rainflow_by_peak(std::vector<double>{0, 10, 2, 4, 2, 3, 0}), expected);
}

}  // namespace
}  // namespace fleettwin::growth_law_test
