#include "models/prognosis/forecast.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "models/filters/tempered_filter.h"
#include "models/probability/normal.h"
#include "models/prognosis/first_failure.h"
#include "tests/support/cracks.h"

namespace fleettwin::forecast_test {
namespace {

constexpr std::size_t kParticles = 20'000;

Forecast forecast_from_new(const DamageModel& model) {
  const Particles particles = draw_prior(model, kParticles, {});
  return {model, particles, {}, 0, 0, {}};
}

WeightedSample equally_weighted(const std::vector<double>& values) {
  return {values, std::vector(values.size(), 1 / static_cast<double>(values.size()))};
}

void expect_same_distribution(const WeightedSample& found, const WeightedSample& simulated) {
  for (const double level : {0.05, 0.5, 0.95}) {
    const double error = std::sqrt(2 * level * (1 - level) / kParticles);
    EXPECT_NEAR(simulated.cdf(found.quantile(level)), level, 4 * error);
  }
}

TEST(Forecast, LifeMatchesItsClosedFormAndAgreesWithTheCrackSizeBand) {
  CrackOptions options = exponential_crack();
  options.log10_rate = Prior::normal(-2, 0.15);
  const auto model = make_crack_model(options);
  const Usage usage = Usage::recorded(model->summarise(plain_flight()));
  const Forecast forecast = forecast_from_new(*model);
  const WeightedSample life = forecast.remaining_flights(usage);
  for (const double level : {0.05, 0.5, 0.95}) {
    const double exact = std::log(100) / std::pow(10, -2 - 0.15 * normal_quantile(level));
    EXPECT_NEAR(life.cdf(exact), level, 4 * std::sqrt(level * (1 - level) / kParticles));
    const double failed = 1 - forecast.crack_size_after(exact, usage).cdf(100 - 1e-9);
    EXPECT_NEAR(failed, life.cdf(exact), 2.0 / kParticles);
  }
}

TEST(Forecast, NoiseAndMixedMissionsMatchAFlightByFlightSimulation) {
  CrackOptions options = exponential_crack();
  options.growth_noise = 0.5;
  const auto model = make_crack_model(options);
  Usage usage{.evidence = HUGE_VAL};
  for (const double load : {1.0, 1.0, 10.0}) {
    usage.totals += model->summarise(plain_flight(load));
  }

  RandomStream random = test_stream(1);
  std::vector<double> lives;
  std::vector<double> sizes_at_50;
  std::vector<double> noise(400);
  for (std::size_t i = 0; i < kParticles; ++i) {
    random.fill_normal(noise);
    double log_size = 0;
    for (int flown = 0; lives.size() == i; ++flown) {
      const double load = random.uniform() < 1.0 / 3 ? 10 : 1;
      const double growth = 0.01 * load * std::exp(0.5 * noise.at(flown) - 0.125);
      if (flown == 50) {
        sizes_at_50.push_back(std::exp(log_size));
      }
      if (log_size + growth >= std::log(100)) {
        lives.push_back(flown + (std::log(100) - log_size) / growth);
      }
      log_size += growth;
    }
  }
  const Forecast forecast = forecast_from_new(*model);
  expect_same_distribution(forecast.remaining_flights(usage), equally_weighted(lives));
  expect_same_distribution(forecast.crack_size_after(50, usage), equally_weighted(sizes_at_50));
}

TEST(Forecast, DriftingParametersMatchAFlightByFlightSimulation) {
  CrackOptions options = exponential_crack();
  options.initial_size = Prior::fixed(2);
  options.critical_size = Prior::fixed(30);
  options.length_in_delta_k = 1;
  options.log10_rate = Prior::fixed(-9.8);
  options.exponent = Prior::fixed(3);
  options.log10_rate_drift = {0.01};
  options.exponent_drift = {0.01};
  const auto model = make_crack_model(options);

  // Within a flight, size^(1 − m/2) falls in proportion to the cycles.
  RandomStream random = test_stream(1);
  std::vector<double> lives;
  std::vector<double> sizes_at_40;
  for (std::size_t i = 0; i < kParticles; ++i) {
    double size = 2;
    double log10_rate = -9.8;
    double exponent = 3;
    for (int flown = 0; lives.size() == i; ++flown) {
      const Columns steps = random.normal_columns(2, 1);
      log10_rate += 0.01 * steps[0][0];
      exponent += 0.01 * steps[0][1];
      const double power = 1 - exponent / 2;
      const double change = 1000 * power * std::pow(10, log10_rate) *
                            std::pow(25 * std::sqrt(std::numbers::pi), exponent);
      const double to_fail = (std::pow(30, power) - std::pow(size, power)) / change;
      size = to_fail <= 1 ? 30 : std::pow(std::pow(size, power) + change, 1 / power);
      if (sizes_at_40.size() == i && (flown == 39 || to_fail <= 1)) {
        sizes_at_40.push_back(size);
      }
      if (to_fail <= 1) {
        lives.push_back(flown + to_fail);
      }
    }
  }
  const Usage usage = Usage::recorded(model->summarise({{Cycle{25, 0, 1000}}}));
  const Forecast forecast = forecast_from_new(*model);
  expect_same_distribution(forecast.remaining_flights(usage), equally_weighted(lives));
  expect_same_distribution(forecast.crack_size_after(40, usage), equally_weighted(sizes_at_40));
}

TEST(Forecast, AHarmlessUsageGivesAnInfiniteLife) {
  const auto model = make_crack_model(panel());
  const Usage idle = Usage::recorded(model->summarise({}));
  EXPECT_EQ(forecast_from_new(*model).remaining_flights(idle).quantile(0.01), HUGE_VAL);
}

TEST(Usage, FilledFlightsCarryTheScatterOfFlightsAndTheDoubtAboutTheirMean) {
  // Two flights of loads 1 and 3: a mean of 2 and a sample variance of 2.
  const LoadTotals recorded{.flights = 2, .severity = 4, .squared_severity = 10, .sums = {4}};
  const FlightInterval interval = make_interval(recorded, 3, Usage::recorded(recorded));
  EXPECT_EQ(interval.sums, std::vector{10.0});
  EXPECT_DOUBLE_EQ(interval.scatter.variance, (3 * 2 + 9 * 2 / 2.0) / 100);
  EXPECT_EQ(make_interval(recorded).scatter.variance, 0);
}

TEST(FirstFailure, OfExponentialLivesIsExponentialWithTheSummedRate) {
  const auto exponential = [](double rate) {
    std::vector<double> lives(1000);
    for (std::size_t i = 0; i < lives.size(); ++i) {
      lives[i] = -std::log((static_cast<double>(i) + 0.5) / 1000) / rate;
    }
    return equally_weighted(lives);
  };
  const WeightedSample least =
      first_failure({{exponential(1), exponential(2), equally_weighted({HUGE_VAL})}});
  for (const double time : {0.02, 0.3, 1.0}) {
    EXPECT_NEAR(least.cdf(time), 1 - std::exp(-3 * time), 1e-3);
  }
}

}  // namespace
}  // namespace fleettwin::forecast_test
