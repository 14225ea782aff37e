#pragma once

#include <cstdint>
#include <vector>

#include "models/damage/damage_model.h"
#include "models/inference/evidence.h"
#include "models/probability/random_stream.h"
#include "models/probability/weighted_sample.h"

namespace fleettwin {

/// The particles' state after the flights since their last observation, which followed flight
/// `observed_after`. It depends on the whole interval alone, not on how its flights arrived.
Columns prognose(const DamageModel& model, const Particles& particles,
                 const FlightInterval& interval, std::uint32_t observed_after, StreamKey key);

/// A control point's current state and its future. It refers to `model`, which must outlive it.
class Forecast {
 public:
  /// Takes the particles on to `flights_flown`, as prognose does. Where the model takes survival as
  /// evidence, and the tail `has_survived` those flights, they are weighted by it.
  Forecast(const DamageModel& model, const Particles& particles, const FlightInterval& interval,
           std::uint32_t observed_after, std::uint32_t flights_flown, StreamKey key,
           bool has_survived = true);

  /// Whether the tail should have failed by now, with so few particles left that they are no guide.
  /// The failed ones then keep their weight, and the life is zero.
  bool has_outlived_model() const { return has_outlived_model_; }
  const DamageModel& model() const { return *model_; }
  /// From now on nothing is random in the future, and each particle follows its central path: the
  /// quick forecast of Orchard and Vachtsevanos (2007). Its bands are too narrow. A model that is
  /// not smooth in its noise has no central path, so it goes on sampling.
  void follow_expectation() {
    samples_future_ = !model_->description().numerics.is_smooth_in_noise;
  }
  /// They sum to one.
  std::span<const double> weights() const { return weights_; }

  /// The main size, with failed particles at their critical size.
  WeightedSample crack_size() const;
  /// The parameter of that place in the model's parameter_names().
  WeightedSample parameter(std::size_t index) const;

  /// `usage` must be known. Failed particles have none left.
  WeightedSample remaining_flights(const Usage& usage) const;
  WeightedSample crack_size_after(double flights, const Usage& usage) const;
  /// The particles that give that size.
  Columns state_after(double flights, const Usage& usage) const;
  const Columns& parameters() const { return parameters_; }

 private:
  /// Common random numbers, so that a particle's future sizes agree with its life.
  Columns noise(std::size_t count) const;

  const DamageModel* model_;
  Columns parameters_;
  Columns state_;
  std::vector<double> weights_;
  bool has_outlived_model_ = false;
  bool samples_future_ = true;
  RandomStream random_;
};

}  // namespace fleettwin
