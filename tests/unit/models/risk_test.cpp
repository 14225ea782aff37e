#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "models/coupling/coupling_methods.h"
#include "models/damage/crack/crack_model.h"
#include "models/probability/normal.h"
#include "models/risk/assessment.h"
#include "models/risk/current_state.h"
#include "tests/support/cracks.h"
#include "tests/support/fixed_schedule.h"

namespace fleettwin::risk_test {
namespace {

// ln size = ln flaw + flights / 100, and failure is at 100.
CrackOptions flawed(double log_sd = 0.5) {
  CrackOptions options = exponential_crack();
  options.initial_size = Prior::lognormal(1, log_sd);
  return options;
}

double failed_by(double flights) {
  return normal_cdf((flights / 100 - std::log(100)) / 0.5);
}

RiskCurve risk_of(const std::shared_ptr<const DamageModel>& model, const GroupMember& member,
                  const RiskOptions& options, FutureService future = {},
                  std::optional<ScoreMixture> prior = {}) {
  future.usage = {model->summarise(plain_flight()), HUGE_VAL};
  return assess_risk(*model,
                     current_state(*tempered(model), member, std::move(prior), future.usage, true,
                                   never_interrupt),
                     future, options, test_stream());
}

void expect_within_error(const Probability& found, double exact, double largest_error = 0.1) {
  EXPECT_FALSE(found.is_bound) << exact;
  EXPECT_LT(found.error, largest_error * exact);
  EXPECT_NEAR(found.value, exact, 4 * found.error);
}

TEST(Risk, RareFlawsMatchTheirClosedFormUnderBothEstimators) {
  const auto model = make_crack_model(flawed());
  const GroupMember member = plain_member(*tempered(model), 100, 0, {});
  for (const Estimator estimator : {Estimator::kImportance, Estimator::kSubset}) {
    const RiskCurve curve = risk_of(model, member, {estimator, {150, 250, 500}});
    for (const double flight : {150, 250, 500}) {
      expect_within_error(curve.within(flight), failed_by(flight));
      expect_within_error(curve.single_flight(flight), (failed_by(flight) - failed_by(flight - 1)) /
                                                           (1 - failed_by(flight - 1)));
    }
  }
}

TEST(Risk, ARareSevereMissionKeepsItsTail) {
  // One flight in 10,000 is worth 140 others, so within 100 flights three of them are fatal.
  const auto model = make_crack_model(flawed(0.01));
  FutureService future{{model->summarise(plain_flight()).share(9999, 1), HUGE_VAL}};
  future.usage.totals += model->summarise(plain_flight(140));
  const GroupMember member = plain_member(*tempered(model), 100, 0, {});
  const RiskCurve curve = assess_risk(
      *model, current_state(*tempered(model), member, {}, future.usage, true, never_interrupt),
      future, {.flights = {100}}, test_stream());
  expect_within_error(curve.within(100), 161'700 * 1e-12 * std::pow(0.9999, 97), 0.2);
}

TEST(Risk, LognormalNoiseKeepsItsTail) {
  CrackOptions options = flawed(0.001);
  options.growth_noise = 1.2;
  const auto model = make_crack_model(options);
  // This far out, one flight does nearly all of it (Chistyakov 1964).
  const double exact = 20 * normal_cdf(-(std::log(100 * std::log(100) - 19) + 0.72) / 1.2);
  expect_within_error(
      risk_of(model, plain_member(*tempered(model), 100, 0, {}), {.flights = {20}}).within(20),
      exact);
}

TEST(Risk, WhatIsNotResolvedIsABoundAndNeverZero) {
  const auto model = make_crack_model(flawed());
  const GroupMember member = plain_member(*tempered(model), 100, 0, {});
  const RiskCurve plain = risk_of(model, member, {Estimator::kMonteCarlo, {150}});
  EXPECT_TRUE(plain.within(150).is_bound);
  EXPECT_GT(plain.within(150).value, 1e-6);
  EXPECT_TRUE(plain.single_flight(150).is_bound);

  const auto certain = make_crack_model(exponential_crack());
  const std::array curve{risk_of(certain, plain_member(*tempered(certain), 100, 0, {}),
                                 {.flights = {100}, .limit = 1e-7})};
  EXPECT_TRUE(curve[0].within(100).is_bound);
  EXPECT_GT(curve[0].within(100).value, 0);
  EXPECT_EQ(first_flight_above(curve, 1e-7, 1000), 461);
}

TEST(Risk, TheNextFlightIsConditionalOnSurvivalSoFar) {
  const auto model = make_crack_model(flawed());
  GroupMember member = plain_member(*tempered(model), 100, 0, {});
  for (const std::uint32_t flown : {200, 450}) {
    member.flights_flown = flown;
    expect_within_error(risk_of(model, member, {.flights = {1}}).single_flight(1),
                        (failed_by(flown + 1) - failed_by(flown)) / (1 - failed_by(flown)));
  }
}

// The particles hold no crack that was large and missed, yet those are the whole risk.
TEST(Risk, ACleanInspectionLeavesTheFlawsThatItCanMiss) {
  const auto model = make_crack_model(flawed());
  GroupMember member = plain_member(*tempered(model), 100, 0, {});
  const auto method =
      std::make_shared<Detection>(Detection{.median = 2, .slope = 0.2, .ceiling = 0.99});
  member.own = tempered(model)->update_posterior(
      *member.own, {.finding = Finding::kNothing, .method = method}, member.key, never_interrupt);
  double missed = 0;
  for (int i = -800; i <= 800; ++i) {
    missed += (1 - method->found(std::exp(0.005 * i))) *
              (normal_cdf(0.01 * i + 0.005) - normal_cdf(0.01 * i - 0.005));
  }
  expect_within_error(risk_of(model, member, {.flights = {200}}).within(200),
                      0.01 * failed_by(200) / missed);
}

TEST(Risk, InspectionsAndRepairsMatchQuadrature) {
  const ExponentialCracks cracks{{1, 0.5}, {2, 0.3}, {0.01, 0.1 * std::numbers::ln10},
                                 100,      500,      {.median = 4, .slope = 0.5}};
  CrackOptions options = flawed();
  options.repair_size = Prior::lognormal(2, 0.3);
  options.log10_rate = Prior::normal(-2, 0.1);
  const auto model = make_crack_model(options);
  const FutureService future{.inspections = {100, 200, 300, 400},
                             .method = std::make_shared<Detection>(cracks.method)};
  const RiskCurve curve = risk_of(model, plain_member(*tempered(model), 100, 0, {}),
                                  {.flights = {100, 200, 300, 400, 500}}, future);
  expect_within_error(curve.within(500), cracks.risk(100, 4));
}

TEST(Risk, FractureMatchesAFlightByFlightSum) {
  CrackOptions options = flawed(0.3);
  options.critical_size = Prior::fixed(1000);
  options.toughness = Prior::normal(60, 4);
  for (const Prior& peak : {Prior::gumbel(10, 0.7), Prior::normal(10, 1)}) {
    options.peak_stress = peak;
    const bool is_gumbel = peak.median() > 10;
    const auto model = make_crack_model(options);
    const RiskCurve curve =
        risk_of(model, plain_member(*tempered(model), 100, 0, {}), {.flights = {120, 250}});
    std::array<double, 251> failing{};
    for (int i = -35; i <= 35; ++i) {
      for (int j = -35; j <= 35; ++j) {
        double alive = std::exp(-0.02 * (i * i + j * j)) * 0.04 / (2 * std::numbers::pi);
        for (std::size_t flight = 1; flight < failing.size(); ++flight) {
          const double strength =
              (60 + 0.8 * j) /
              std::sqrt(std::exp(0.06 * i + (static_cast<double>(flight) - 0.5) / 100));
          const double chance =
              is_gumbel ? -std::expm1(-std::exp((10 - strength) / 0.7)) : normal_cdf(10 - strength);
          failing.at(flight) += alive * chance;
          alive *= 1 - chance;
        }
      }
    }
    for (const int flight : {120, 250}) {
      const double before = std::accumulate(failing.begin(), failing.begin() + flight, 0.0);
      expect_within_error(curve.within(flight), before + failing.at(flight));
      expect_within_error(curve.single_flight(flight), failing.at(flight) / (1 - before));
    }
  }
}

// A tight fleet of small flaws leaves an uninspected tail the risk of being a rogue.
TEST(Risk, TheFleetsPriorIsFollowedIntoItsRareComponents) {
  const std::shared_ptr model = make_crack_model(flawed());
  std::vector<GroupMember> senders;
  for (std::uint64_t tail = 0; tail < 12; ++tail) {
    senders.push_back(plain_member(*tempered(model), 500, tail,
                                   {{0, 0.6 + 0.002 * static_cast<double>(tail), 0.01}}));
  }
  const GroupMember stranger = plain_member(*tempered(model), 100, 99, {});
  const ScoreMixture prior = make_coupler(tempered(model), {}, senders)->prior_of(stranger).value();
  double exact = 0;
  for (std::size_t i = 0; i < prior.components.size(); ++i) {
    const auto& component = prior.components[i];
    exact += prior.weights()[i] *
             normal_cdf((component.mean[0] - (std::log(100) - 2.5) / 0.5) / component.factor[0][0]);
  }
  EXPECT_LT(exact, failed_by(250) / 10);
  expect_within_error(risk_of(model, stranger, {.flights = {250}}, {}, prior).within(250), exact);
}

TEST(Probability, IndependentEventsCombineAndBoundsStayBounds) {
  const Probability both =
      Probability::any_of(std::array{Probability{0.1, 0.03}, Probability{0.2, 0}});
  EXPECT_NEAR(both.value, 0.28, 1e-12);
  EXPECT_NEAR(both.error, 0.8 * 0.03, 1e-12);
  EXPECT_TRUE(Probability::any_of(std::array{Probability{1e-9, 1e-10}, Probability{1e-9, 0, true}})
                  .is_bound);
  EXPECT_FALSE(
      Probability::any_of(std::array{Probability{1e-9, 1e-10}, Probability{1e-14, 0, true}})
          .is_bound);
}

}  // namespace
}  // namespace fleettwin::risk_test
