#include "models/prognosis/forecast.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/inference/weights.h"

namespace fleettwin {

Columns prognose(const DamageModel& model, const Particles& particles,
                 const FlightInterval& interval, std::uint32_t observed_after, StreamKey key) {
  RandomStream random(key, observed_after, Purpose::kPrognosis);
  Columns state = particles.state;
  model.propagate_at_random(model.parameters(particles.scores), interval, random, state);
  return state;
}

Forecast::Forecast(const DamageModel& model, const Particles& particles,
                   const FlightInterval& interval, std::uint32_t observed_after,
                   std::uint32_t flights_flown, StreamKey key, bool has_survived)
    : model_(&model),
      parameters_(model.parameters(particles.scores)),
      state_(particles.state),
      weights_(normalise(particles.log_weights)),
      random_(key, flights_flown, Purpose::kForecast) {
  constexpr double kLeastSurvivors = 20;
  RandomStream random(key, observed_after, Purpose::kPrognosis);
  const std::vector<double> log_survivals =
      model.propagate_at_random(parameters_, interval, random, state_);
  if (!model.description().survival_is_evidence || std::ranges::min(log_survivals) == 0) {
    return;
  }
  std::vector<double> survivors(weights_.size());
  std::ranges::transform(
      weights_, log_survivals, survivors.begin(), [](double weight, double log_survival) {
        return log_survival > DamageModel::kLogSurvivalOfFailed ? weight * std::exp(log_survival)
                                                                : 0;
      });
  const double share = std::accumulate(survivors.begin(), survivors.end(), 0.0);
  has_outlived_model_ = share < std::max(kLeastSurvivingShare,
                                         kLeastSurvivors / static_cast<double>(weights_.size()));
  if (has_survived && !has_outlived_model_) {
    std::ranges::transform(survivors, weights_.begin(),
                           [share](double weight) { return weight / share; });
  }
}

Columns Forecast::noise(std::size_t count) const {
  return samples_future_ ? RandomStream(random_).normal_columns(weights_.size(), count)
                         : Columns(weights_.size(), count);
}

WeightedSample Forecast::crack_size() const {
  return {model_->capped_sizes(parameters_, state_), weights_};
}

WeightedSample Forecast::parameter(std::size_t index) const {
  return {model_->named_parameters(parameters_, state_)[index], weights_};
}

WeightedSample Forecast::remaining_flights(const Usage& usage) const {
  return {model_->remaining_flights(parameters_, state_, usage,
                                    noise(model_->life_noise_count()).values()),
          weights_};
}

WeightedSample Forecast::crack_size_after(double flights, const Usage& usage) const {
  return {model_->capped_sizes(parameters_, state_after(flights, usage)), weights_};
}

Columns Forecast::state_after(double flights, const Usage& usage) const {
  Columns state = state_;
  const FlightInterval interval = make_interval({}, flights, usage);
  model_->propagate(parameters_, interval, noise(model_->noise_count(interval)).values(), state);
  return state;
}

}  // namespace fleettwin
