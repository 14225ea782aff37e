#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

namespace fleettwin {

/// Something that a monitoring system reads at a control point.
struct Sensor {
  std::string name;
  /// The sd of a value that states none.
  double sd = 0;
  /// The error has Student's distribution, with these degrees of freedom.
  double freedom = HUGE_VAL;
  bool rises_with_damage = true;
  /// Whether its sign means nothing, as for a strain that is always compressive.
  bool is_magnitude = false;
  /// A value outside these is impossible.
  double least = -1e15;
  double most = 1e15;
};

/// One sensor's value in a reading, with the sd of its error.
struct SensorValue {
  std::size_t sensor = 0;
  double value = 0;
  double sd = 0;
  /// A rejected value gets a forecast, but does not update the filter.
  bool is_rejected = false;
};

/// The predictive distribution of a sensor's value, given all earlier observations.
struct SensorForecast {
  double mean = 0;
  /// It includes the sensor's error.
  double sd = 0;
  /// The probability of a value that indicates at least as much damage as the one that was read.
  double exceedance = 0.5;
};

/// What was unusual about one reading, least grave first. The numbers are stored.
enum class Alarm : std::uint8_t { kNone = 0, kSurprise = 1, kImpact = 2 };

/// How one reading compared with its forecast.
struct SensorDiagnosis {
  /// One for each value.
  std::vector<SensorForecast> forecasts;
  Alarm alarm = Alarm::kNone;
};

}  // namespace fleettwin
