#include "models/damage/delamination/delamination_kalman.h"

#include <algorithm>
#include <cmath>

#include "models/probability/normal.h"

namespace fleettwin {
namespace {

constexpr std::size_t kEach = std::tuple_size_v<DriftFilter::Numbers>;
constexpr double kConvincingRun = 3;

// One quantity's filters.
struct QuantityFilters {
  static constexpr std::size_t kNumbers = 2 * kEach + 2;

  DriftFilter trend;
  DriftFilter level;
  double low_readings = 0;
  bool was_just_read = false;

  QuantityFilters(const DelaminationOptions& options, std::size_t quantity)
      : trend(DriftFilter::Kind::kPlain, options.monitored.at(quantity).process),
        level(options.filter, options.monitored.at(quantity).process) {}

  QuantityFilters(const DelaminationOptions& options, std::size_t quantity,
                  std::span<const double> moments)
      : QuantityFilters(options, quantity) {
    const auto own = moments.subspan(quantity * kNumbers, kNumbers);
    trend.load(own.first<kEach>());
    level.load(own.subspan<kEach, kEach>());
    low_readings = own[2 * kEach];
    was_just_read = own[2 * kEach + 1] != 0;
  }

  void store(std::size_t quantity, std::span<double> moments) const {
    const auto own = moments.subspan(quantity * kNumbers, kNumbers);
    std::ranges::copy(level.numbers(), std::ranges::copy(trend.numbers(), own.begin()).out);
    own[2 * kEach] = low_readings;
    own[2 * kEach + 1] = was_just_read ? 1 : 0;
  }

  void wait(double flights) {
    trend.wait(flights);
    level.wait(flights);
    was_just_read = was_just_read && flights == 0;
  }

  SensorForecast forecast(const SensorValue& sensed) const {
    const auto [mean, sd] = trend.level();
    const double whole = std::hypot(sd, sensed.sd);
    return {mean, whole, normal_cdf((mean - sensed.value) / whole)};
  }

  // A jump that is allowed for is so much wider than the one seen that the reading alone sets the
  // level.
  void assimilate(const SensorValue& sensed, bool has_jumped) {
    constexpr double kWidening = 10;
    if (has_jumped) {
      const double sd = kWidening * std::abs(sensed.value - trend.level().mean);
      trend.allow_jump(sd);
      level.allow_jump(sd);
    }
    trend.measure(sensed.value, sensed.sd);
    level.measure(sensed.value, sensed.sd);
    low_readings = 0;
    was_just_read = true;
  }
};

}  // namespace

std::vector<double> DelaminationKalman::initial_moments() const {
  std::vector<double> moments(2 * QuantityFilters::kNumbers);
  for (const std::size_t quantity : {0, 1}) {
    QuantityFilters(options_, quantity).store(quantity, moments);
  }
  return moments;
}

void DelaminationKalman::predict(double flights, std::span<double> moments) const {
  for (const std::size_t quantity : {0, 1}) {
    QuantityFilters filters(options_, quantity, moments);
    filters.wait(flights);
    filters.store(quantity, moments);
  }
}

SensorDiagnosis DelaminationKalman::correct(std::span<const SensorValue> values, double least_size,
                                            std::span<double> moments) const {
  std::array quantities{QuantityFilters(options_, 0, moments),
                        QuantityFilters(options_, 1, moments)};
  const double rare = normal_cdf(-options_.impact_sds);
  SensorDiagnosis diagnosis;
  for (const SensorValue& sensed : values) {
    if (!sensed.is_rejected && quantities.at(sensed.sensor).forecast(sensed).exceedance < rare) {
      diagnosis.alarm = Alarm::kImpact;
    }
  }
  for (const SensorValue& sensed : values) {
    QuantityFilters& filters = quantities.at(sensed.sensor);
    const SensorForecast expected = diagnosis.forecasts.emplace_back(filters.forecast(sensed));
    if (sensed.is_rejected) {
      continue;
    }
    if (expected.mean - sensed.value <= options_.impact_sds * expected.sd) {
      filters.assimilate(sensed, diagnosis.alarm == Alarm::kImpact && sensed.value > expected.mean);
      continue;
    }
    diagnosis.alarm = std::max(diagnosis.alarm, Alarm::kSurprise);
    const bool is_possible =
        sensed.sensor > 0 || sensed.value + options_.impact_sds * sensed.sd >= least_size;
    if (++filters.low_readings >= kConvincingRun && is_possible) {
      filters.assimilate(sensed, true);
    }
  }
  for (const std::size_t quantity : {0, 1}) {
    quantities.at(quantity).store(quantity, moments);
  }
  return diagnosis;
}

void DelaminationKalman::renew(std::span<double> moments) const {
  for (const std::size_t quantity : {0, 1}) {
    QuantityFilters filters(options_, quantity, moments);
    filters.trend.restart();
    filters.level.load(filters.trend.numbers());
    filters.low_readings = 0;
    filters.store(quantity, moments);
  }
}

Columns DelaminationKalman::states(std::span<const double> moments, const Columns& standard) const {
  Columns state(standard.rows(), 4);
  for (const std::size_t quantity : {0, 1}) {
    const QuantityFilters filters(options_, quantity, moments);
    const Normal level = (filters.was_just_read ? filters.level : filters.trend).level();
    const Normal drift = filters.trend.drift();
    const double shared = filters.trend.correlation();
    for (std::size_t i = 0; i < state.rows(); ++i) {
      const double score = standard[quantity][i];
      state[quantity][i] = level.mean + level.sd * score;
      state[quantity + 2][i] =
          drift.mean +
          drift.sd * (shared * score + std::sqrt(1 - shared * shared) * standard[quantity + 2][i]);
    }
  }
  return state;
}

}  // namespace fleettwin
