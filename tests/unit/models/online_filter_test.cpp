#include <gtest/gtest.h>

#include <cmath>

#include "models/coupling/coupling_methods.h"
#include "models/damage/feature_crack/feature_crack.h"
#include "models/inference/weights.h"
#include "models/prognosis/member_forecast.h"
#include "tests/support/cracks.h"
#include "tests/support/monitored.h"

namespace fleettwin::online_filter_test {
namespace {

// ln size = ln initial_size + rate × flights, and the feature is the size itself.
FeatureCrackOptions sensed_crack() {
  CrackOptions crack = exponential_crack();
  crack.initial_size = Prior::lognormal(1, 0.2);
  crack.log10_rate = Prior::normal(-2, 0.15);
  return {crack, {0, 1}, {0, 1}, 0, 0, 0, 0.1, 4};
}

// The rate is 0.013.
void read_until(std::uint32_t last, MonitoredTail& tail, double factor = 1) {
  for (auto flight = static_cast<std::uint32_t>(tail.belief().steps.size()) + 1; flight <= last;
       ++flight) {
    tail.read(flight, {{0, factor * std::exp(0.013 * flight), 0.1}});
  }
}

Alarm alarm_of(const MonitoredTail& tail) {
  return tail.belief().steps.back().diagnosis.sensors.alarm;
}

TEST(OnlineFilter, MatchesQuadratureAfterManyHeavyTailedSignals) {
  constexpr int kFlights = 60;
  constexpr int kRuns = 12;
  std::vector<double> features(kFlights);
  test_stream().fill_normal(features);
  for (int i = 0; i < kFlights; ++i) {
    features[i] = std::exp(0.013 * (i + 1)) + 0.08 * features[i] + (i % 20 == 9 ? 0.6 : 0);
  }
  std::vector<double> scores;
  std::vector<double> weights;
  for (int rate = -100; rate <= 100; ++rate) {
    for (int flaw = -60; flaw <= 60; ++flaw) {
      scores.push_back(0.75 + 0.005 * rate);
      double log_weight = -(std::pow(scores.back(), 2) + std::pow(0.01 * flaw, 2)) / 2;
      for (int i = 0; i < kFlights; ++i) {
        const double size =
            std::exp(0.002 * flaw + std::pow(10, -2 + 0.15 * scores.back()) * (i + 1));
        log_weight -= 2.5 * std::log1p(std::pow(features[i] - size, 2) / 0.02);
      }
      weights.push_back(log_weight);
    }
  }
  const WeightedSample exact(scores, normalise(weights));

  const auto filter = feature_crack_filter(sensed_crack());
  double mean = 0;
  double sd = 0;
  for (int run = 0; run < kRuns; ++run) {
    MonitoredTail tail(filter, plain_flight(), 1000, run);
    for (int i = 0; i < kFlights; ++i) {
      tail.read(i + 1, {{0, features[i], 0.1}});
    }
    mean += score_sample(tail.belief().particles, 1).mean() / kRuns;
    sd += score_sample(tail.belief().particles, 1).sd() / kRuns;
  }
  // The kernel is exact only for Gaussian clouds, and is allowed a fifth of an sd.
  EXPECT_NEAR(mean, exact.mean(), 0.2 * exact.sd());
  EXPECT_NEAR(sd, exact.sd(), 0.1 * exact.sd());
}

TEST(OnlineFilter, AWildLowSignalIsSetAsideButALastingChangeIsFollowed) {
  FeatureCrackOptions options = sensed_crack();
  options.freedom = HUGE_VAL;
  const auto filter = feature_crack_filter(options);
  MonitoredTail tail(filter, plain_flight(), 1000, 0);
  read_until(50, tail);
  EXPECT_EQ(alarm_of(tail), Alarm::kNone);
  read_until(52, tail, 0.55);
  EXPECT_EQ(alarm_of(tail), Alarm::kSurprise);
  EXPECT_NEAR(tail.forecast(52).crack_size().mean(), std::exp(0.013 * 52), 0.05);
  read_until(53, tail, 0.55);
  EXPECT_NEAR(tail.forecast(53).crack_size().mean(), 0.55 * std::exp(0.013 * 53), 0.05);
}

TEST(OnlineFilter, HeavyTailsDoNotHideAJump) {
  const auto filter = feature_crack_filter(sensed_crack());
  MonitoredTail tail(filter, plain_flight(), 1000, 0);
  read_until(50, tail);
  read_until(55, tail, 1.5);
  EXPECT_TRUE(tail.belief().steps[52].diagnosis.restarts);
  EXPECT_NEAR(tail.forecast(55).crack_size().mean(), 1.5 * std::exp(0.013 * 55), 0.1);
}

TEST(OnlineFilter, OneVeryHighSignalIsBelievedAndLowOnesDoNotUndoAMeasuredSize) {
  const auto filter = feature_crack_filter(sensed_crack());
  MonitoredTail tail(filter, plain_flight(), 1000, 0);
  read_until(50, tail);
  read_until(51, tail, 2);
  EXPECT_EQ(alarm_of(tail), Alarm::kSurprise);
  EXPECT_GT(tail.forecast(51).crack_size().mean(), 3.5);
  tail.measure(52, 3.9, 0.05);
  read_until(60, tail);
  EXPECT_GT(tail.forecast(60).crack_size().quantile(0.05), 3.6);
}

TEST(FeatureCrack, AMeasuredSizeRevisesTheMapAndTwoTipsAdd) {
  FeatureCrackOptions options = sensed_crack();
  options.scale_sd = 0.3;
  const auto filter = feature_crack_filter(options);
  MonitoredTail tail(filter, plain_flight(), 1000, 0);
  read_until(50, tail, 0.7);
  EXPECT_GT(tail.forecast(50).crack_size().sd(), 0.15);
  tail.measure(50, std::exp(0.013 * 50), 0.01);
  EXPECT_NEAR(tail.mean_of("map_correction"), 0.7, 0.02);
  EXPECT_NEAR(combine_tips(3, 4, 2), 5, 1e-12);
}

// The replayed crack model is exact, and a sharp feature through an exact map says what a size
// does.
TEST(OnlineCoupling, AgreesWithCouplingByReplay) {
  const auto couple = [](const std::shared_ptr<const Filter>& filter) {
    std::vector<GroupMember> members;
    for (const std::uint64_t tail : {1, 2, 3}) {
      members.push_back(
          plain_member(*filter, 4000, tail,
                       {{1, 1.01, 0.02}, {tail == 3 ? 10U : 50U, tail == 3 ? 1.12 : 2.0, 0.05}}));
    }
    const auto coupler = make_coupler(filter, {.fleet = {.rho = 0.9, .rogue_share = 0}}, members);
    return forecast_member(filter->model(), members[2],
                           coupler->couple(members[2], never_interrupt).get(), never_interrupt)
        .remaining_flights({filter->model().summarise(plain_flight()), HUGE_VAL});
  };
  const auto online = feature_crack_filter(sensed_crack());
  const auto replayed = tempered(make_crack_model(sensed_crack().crack));
  const WeightedSample exact = couple(replayed);
  const WeightedSample ours = couple(online);
  for (const double level : {0.05, 0.5, 0.95}) {
    EXPECT_NEAR(ours.quantile(level), exact.quantile(level), 0.25 * exact.sd());
  }
}

TEST(HazardZone, FailuresFollowItsTable) {
  CrackOptions options = exponential_crack();
  options.critical_size = Prior::hazard_zone({2, 3, 6}, {0, 0.6, 1});
  const auto filter = feature_crack_filter({options, {0, 1}, {0, 1}});
  const MonitoredTail tail(filter, plain_flight(), 4000, 0);
  const WeightedSample life = tail.forecast(0).remaining_flights(tail.usage());
  EXPECT_EQ(life.cdf(100 * std::log(1.99)), 0);
  EXPECT_NEAR(life.cdf(100 * std::log(2.5)), 0.3, 4 * std::sqrt(0.21 / 4000));
  EXPECT_NEAR(life.cdf(100 * std::log(4.5)), 0.8, 4 * std::sqrt(0.16 / 4000));
}

}  // namespace
}  // namespace fleettwin::online_filter_test
