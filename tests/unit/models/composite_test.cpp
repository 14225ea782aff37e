#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "models/damage/cfrp/cfrp.h"
#include "models/damage/cfrp/shear_lag.h"
#include "server/twin/definition/models/delamination_definition.h"
#include "tests/support/cracks.h"
#include "tests/support/monitored.h"

namespace fleettwin::composite_test {
namespace {

// Equations 22 to 25 of Chiachío et al. (2017) for their coupon, in metres and pascals.
double plain_modulus(double density) {
  const double xi = std::sqrt(2.82e9 * (1 / 8.41e9 + 2 / 127.55e9));
  const double spacing = 1 / (2 * density) / 1.2e-3;
  return (127.55e9 + 2 * 8.41e9) / 3 /
         (1 + 0.1325 / (2 * spacing) * 2 / xi * std::tanh(xi * spacing));
}

double plain_growth(double density) {
  const double squares = (1 - 0.14 * 0.14) * 113.5e6 * 113.5e6;
  const double release =
      squares * 1.5 / (2 * density) * (1 / plain_modulus(2 * density) - 1 / plain_modulus(density));
  return 1e-4 * std::pow(release, 1.6);
}

CfrpOptions known_coupon(double noise) {
  return {.fibre_modulus = Prior::fixed(127'550),
          .transverse_modulus = Prior::fixed(8410),
          .ply_thickness = Prior::fixed(0.15),
          .critical_density = Prior::fixed(0.3),
          .exponent = Prior::fixed(1.6),
          .density_noise = Prior::fixed(noise)};
}

std::vector<Cycle> one_cycle() {
  return {Cycle::from_ratio(0.86 * 113.5, 0.14, 1)};
}

TEST(Cfrp, GrowthAndLifeMatchThePapersEquationsCycleByCycle) {
  const auto filter = cfrp_filter(known_coupon(0));
  const MonitoredTail tail(filter, one_cycle(), 10, 0);
  double density = 100;
  std::uint32_t cycles = 0;
  while (density < 300) {
    if (cycles++ == 2000) {
      EXPECT_NEAR(1000 * tail.forecast(2000).crack_size().mean(), density, 1e-3 * density);
    }
    density += plain_growth(density + plain_growth(density) / 2);
  }
  EXPECT_GT(cycles, 2000);
  EXPECT_NEAR(tail.forecast(0).remaining_flights(tail.usage()).mean(), cycles, 2e-3 * cycles);
}

TEST(Cfrp, LivesAndFailuresUnderNoiseMatchAWalkCycleByCycle) {
  constexpr int kWalks = 1500;
  std::mt19937_64 engine;
  std::normal_distribution normal;
  std::vector<double> rates;
  for (int density = 0; density <= 300; ++density) {
    rates.push_back(plain_growth(density + 0.5));
  }
  std::vector<double> lives(kWalks);
  for (double& life : lives) {
    double density = 100;
    while (density < 300) {
      ++life;
      density = std::abs(density + rates[static_cast<std::size_t>(density)] + normal(engine));
    }
  }
  const WeightedSample plain(lives, std::vector(kWalks, 1.0 / kWalks));
  const auto filter = cfrp_filter(known_coupon(0.001));
  const MonitoredTail tail(filter, one_cycle(), 6000, 0);
  const WeightedSample ours = tail.forecast(0).remaining_flights(tail.usage());
  for (const double level : {0.05, 0.5, 0.95}) {
    const double error = 4 * std::sqrt(level * (1 - level) * 1.25 / kWalks);
    EXPECT_NEAR(plain.cdf(ours.quantile(level)), level, error);
    EXPECT_NEAR(tail.forecast(static_cast<std::uint32_t>(plain.quantile(level)))
                    .remaining_flights(tail.usage())
                    .cdf(0),
                level, error);
  }
}

TEST(Cfrp, FailsAtItsStiffnessLimitIfThatComesFirst) {
  const ShearLag laminate({127'550, 8410, 2820, 0.15, 2, 4, 0.1325});
  EXPECT_NEAR(laminate.stiffness(0.25), plain_modulus(250) / plain_modulus(1e-9), 1e-9);
  EXPECT_EQ(laminate.density_at(0.88), HUGE_VAL);
  CfrpOptions by_stiffness = known_coupon(0);
  by_stiffness.critical_stiffness = Prior::fixed(laminate.stiffness(0.25));
  const auto filter = cfrp_filter(by_stiffness);
  EXPECT_NEAR(MonitoredTail(filter, one_cycle(), 10, 0).forecast(1'000'000).crack_size().mean(),
              0.25, 1e-9);
}

TEST(FailureStrain, IsFittedToSignedTestsWithItsScatter) {
  const double one = std::numbers::e - 1;
  const FailureStrain fit = FailureStrain::fit(std::array{0.0, 0.0, one, one},
                                               std::array{-9900.0, -10100.0, -8900.0, -9100.0});
  EXPECT_NEAR(fit.slope, -1000, 1e-6);
  EXPECT_NEAR(fit.intercept, 10'000, 1e-6);
  EXPECT_NEAR(fit.sd, std::sqrt(4e4 / 2 * 1.5), 1e-6);
}

class Delamination : public testing::Test {
 protected:
  // The strain grows by 30 in a flight, and the size is not read.
  static void read_until(std::uint32_t last, double offset, MonitoredTail& tail) {
    for (auto flight = static_cast<std::uint32_t>(tail.belief().steps.size()) + 1; flight <= last;
         ++flight) {
      tail.read(flight, {{1, 3000.0 + 30 * flight + offset, 80}});
    }
  }

  static Alarm alarm_of(const MonitoredTail& tail) {
    return tail.belief().steps.back().diagnosis.sensors.alarm;
  }

  DelaminationOptions options =
      read_delamination(example_point("delamination").delamination(), Field("delamination"));
};

TEST_F(Delamination, AnImpactRaisesTheStrainAndNotItsDrift) {
  const auto filter = delamination_filter(options);
  MonitoredTail tail(filter, {}, 500, 0);
  read_until(30, 0, tail);
  EXPECT_EQ(alarm_of(tail), Alarm::kNone);
  read_until(31, 800, tail);
  EXPECT_EQ(alarm_of(tail), Alarm::kImpact);
  read_until(34, 800, tail);
  EXPECT_EQ(alarm_of(tail), Alarm::kNone);
  EXPECT_NEAR(tail.mean_of("strain"), 3000 + 30 * 34 + 800, 10);
  EXPECT_NEAR(tail.mean_of("strain_drift"), 30, 0.5);
}

TEST_F(Delamination, ALowReadingIsBelievedOnlyAtTheThirdTime) {
  const auto filter = delamination_filter(options);
  MonitoredTail tail(filter, {}, 500, 0);
  read_until(30, 0, tail);
  read_until(32, -900, tail);
  EXPECT_EQ(alarm_of(tail), Alarm::kSurprise);
  EXPECT_NEAR(tail.mean_of("strain"), 3000 + 30 * 32, 10);
  read_until(33, -900, tail);
  EXPECT_NEAR(tail.mean_of("strain"), 3000 + 30 * 33 - 900, 10);
}

TEST_F(Delamination, AStuckSensorIsSetAsideAndARepairForgetsASlowDrift) {
  const auto filter = delamination_filter(options);
  MonitoredTail tail(filter, {}, 500, 0);
  read_until(30, 0, tail);
  for (std::uint32_t flight = 31; flight <= 60; ++flight) {
    tail.read(flight, {{1, 3900, 80}});
    EXPECT_EQ(alarm_of(tail) == Alarm::kSurprise, flight == 33);
  }
  EXPECT_GT(tail.mean_of("strain"), 4700);

  DriftFilter slow(DriftFilter::Kind::kPlain, options.monitored[1].process);
  slow.wait(100);
  slow.measure(3000, 80);
  slow.restart();
  EXPECT_EQ(slow.drift().mean, 30);
  EXPECT_EQ(slow.drift().sd, 12);
}

TEST_F(Delamination, ReadingsDoNotUndoAMeasuredSize) {
  const auto filter = delamination_filter(options);
  MonitoredTail tail(filter, {}, 500, 0);
  tail.measure(1, 50, 0.1);
  for (std::uint32_t flight = 2; flight <= 9; ++flight) {
    tail.read(flight, {{0, 10 + 0.25 * flight, 0.6}});
  }
  EXPECT_GT(tail.forecast(9).crack_size().mean(), 50);
}

// The closed form takes the failure strain's fall as steady, so it may err short but not long.
TEST_F(Delamination, TheLifeIsNoLongerThanFlightByFlight) {
  constexpr std::size_t kRows = 2000;
  const auto filter = delamination_filter(options);
  MonitoredTail tail(filter, {}, kRows, 0);
  read_until(60, 0, tail);
  const Forecast now = tail.forecast(60);
  Columns state = now.state_after(0, {});
  std::vector<double> lives(kRows, HUGE_VAL);
  RandomStream random = test_stream();
  for (int flight = 1; flight <= 200; ++flight) {
    const auto logs = filter->model().propagate_at_random(
        now.parameters(), make_interval({}, 1, tail.usage()), random, state);
    for (std::size_t i = 0; i < kRows; ++i) {
      lives[i] = std::log(random.uniform()) > logs[i] ? std::min(lives[i], flight - 0.5) : lives[i];
    }
  }
  const WeightedSample stepped(lives, now.weights());
  for (const double level : {0.05, 0.5}) {
    const double ours = now.remaining_flights(tail.usage()).quantile(level);
    EXPECT_LT(stepped.cdf(ours), level + 4 * std::sqrt(level * (1 - level) / kRows));
    EXPECT_GT(ours, 0.9 * stepped.quantile(level));
  }
}

}  // namespace
}  // namespace fleettwin::composite_test
