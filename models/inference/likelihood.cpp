#include "models/inference/likelihood.h"

#include <algorithm>
#include <cmath>

namespace fleettwin {

std::vector<double> log_likelihood(const Observation& observation, const Columns& sizes) {
  std::vector<double> logs(sizes.rows());
  if (const auto& method = observation.method; method && observation.is_inspection()) {
    std::ranges::transform(sizes[kMainSize], logs.begin(), [&](double size) {
      if (observation.is_sized()) {
        return method->log_detected(size);
      }
      return observation.has_crack() ? method->log_found(size) : method->log_missed(size);
    });
  }
  for (const Measurement& measured : observation.measurements) {
    const double precision = 1 / measured.floored_sd();
    for (std::size_t i = 0; measured.which < sizes.columns() && i < logs.size(); ++i) {
      const double error = (sizes[measured.which][i] - measured.size) * precision;
      logs[i] -= error * error / 2;
    }
  }
  return logs;
}

std::vector<double> log_likelihood(const SensorCapability& sensors,
                                   std::span<const SensorValue> values, const Columns& parameters,
                                   const Columns& state) {
  std::vector<double> logs(state.rows());
  for (const SensorValue& sensed : values) {
    const double freedom = sensors.sensor_list()[sensed.sensor].freedom;
    const std::vector<double> exact = sensors.sense(sensed.sensor, parameters, state);
    for (std::size_t i = 0; i < logs.size(); ++i) {
      const double square = std::pow((sensed.value - exact[i]) / sensed.sd, 2);
      logs[i] -=
          (std::isinf(freedom) ? square : (freedom + 1) * std::log1p(square / (freedom - 2))) / 2;
    }
  }
  return logs;
}

std::vector<double> log_likelihood(std::span<const FilterStep> steps, const Replay& paths,
                                   std::size_t first, std::size_t last) {
  std::vector<double> total(paths.parameters.rows());
  for (std::size_t index = first; index < std::min(last, steps.size()); ++index) {
    if (steps[index].diagnosis.is_assimilated) {
      const auto finding = log_likelihood(steps[index].observation, paths.sizes[index]);
      const auto survival = paths.log_survivals[index];
      for (std::size_t i = 0; i < total.size(); ++i) {
        total[i] += finding[i] + survival[i];
      }
    }
  }
  return total;
}

}  // namespace fleettwin
