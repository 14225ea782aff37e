#include "models/damage/damage_model.h"

#include <algorithm>
#include <cmath>

namespace fleettwin {

std::vector<double> DamageModel::sizes(const Columns& parameters, const Columns& state) const {
  std::vector<double> all = readings(state);
  std::ranges::transform(all, critical_sizes(parameters), all.begin(), std::ranges::min);
  return all;
}

std::vector<double> DamageModel::sense(std::size_t /*sensor*/, const Columns& /*parameters*/,
                                       const Columns& state) const {
  return readings(state);
}

std::vector<double> DamageModel::track(const Columns& parameters, const FlightInterval& interval,
                                       RandomStream& random, Columns& state) const {
  return propagate(parameters, interval,
                   random.normal_columns(state.rows(), noise_count(interval)).values(), state);
}

std::vector<double> DamageModel::log_survival(std::span<const double> log_sizes,
                                              std::span<const double> critical,
                                              std::vector<double> hazards) {
  // How steeply the log survival falls past the critical size, in ln size.
  constexpr double kOvershootScale = 0.01;
  const double surely_whole = std::log(std::ranges::min(critical));
  for (std::size_t i = 0; i < hazards.size(); ++i) {
    hazards[i] = -hazards[i];
    if (const double x = log_sizes[i]; x >= surely_whole && x >= std::log(critical[i])) {
      const double overshoot = std::log1p(x - std::log(critical[i])) / kOvershootScale;
      hazards[i] += kLogSurvivalOfFailed - overshoot * overshoot;
    }
  }
  return hazards;
}

}  // namespace fleettwin
