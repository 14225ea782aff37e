#include "models/damage/damage_model.h"

#include <algorithm>
#include <cmath>

#include "models/probability/prior.h"

namespace fleettwin {

std::span<const Sensor> DamageModel::sensors() const {
  const SensorCapability* sensing = capabilities().sensors;
  return sensing != nullptr ? sensing->sensor_list() : std::span<const Sensor>();
}

bool DamageModel::extrapolates(const LoadTotals& totals) const {
  const LoadModelCapability* load_model = capabilities().load_model;
  return load_model != nullptr && load_model->is_outside_range(totals);
}

std::vector<double> DamageModel::propagate_at_random(const Columns& parameters,
                                                     const FlightInterval& interval,
                                                     RandomStream& random, Columns& state) const {
  const Columns noise = random.normal_columns(state.rows(), noise_count(interval));
  return propagate(parameters, interval, noise.values(), state);
}

std::vector<double> DamageModel::main_sizes(const Columns& state) const {
  const Columns all = sizes(state);
  return {all[kMainSize].begin(), all[kMainSize].end()};
}

std::vector<double> DamageModel::capped_sizes(const Columns& parameters,
                                              const Columns& state) const {
  std::vector<double> capped = critical_sizes(parameters);
  std::ranges::transform(sizes(state)[kMainSize], capped, capped.begin(), std::ranges::min);
  return capped;
}

void DamageModel::clamp_sizes(Columns& state) const {
  const Columns all = sizes(state);
  for (std::size_t which = 0; which < all.columns(); ++which) {
    set_size(which, all[which], state);
  }
}

std::size_t DamageModel::life_noise_count() const {
  return description_.life_noise_count + (capabilities().fracture != nullptr ? 1 : 0);
}

std::vector<double> DamageModel::remaining_flights(const Columns& parameters, const Columns& state,
                                                   const Usage& usage,
                                                   std::span<const double> noise) const {
  const FractureCapability* fracture = capabilities().fracture;
  if (fracture == nullptr) {
    return flights_to_limit(parameters, state, usage, noise);
  }
  // The last noise score becomes a standard exponential variate.
  std::vector<double> hazard_limits(state.rows());
  Prior::weibull(1, 1).at_scores(
      noise.subspan(description_.life_noise_count * state.rows(), state.rows()), hazard_limits);
  return fracture->flights_to_fracture(parameters, state, usage, noise, std::move(hazard_limits));
}

std::vector<double> DamageModel::log_survival(std::span<const double> log_sizes,
                                              std::span<const double> critical,
                                              std::vector<double> hazards) {
  // How steeply the log survival falls past the critical size, in ln size.
  constexpr double kOvershootScale = 0.01;
  const double least_critical = std::log(std::ranges::min(critical));
  for (std::size_t i = 0; i < hazards.size(); ++i) {
    hazards[i] = -hazards[i];
    if (const double x = log_sizes[i]; x >= least_critical && x >= std::log(critical[i])) {
      const double overshoot = std::log1p(x - std::log(critical[i])) / kOvershootScale;
      hazards[i] += kLogSurvivalOfFailed - overshoot * overshoot;
    }
  }
  return hazards;
}

}  // namespace fleettwin
