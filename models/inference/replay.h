#pragma once

#include <span>
#include <vector>

#include "models/damage/damage_model.h"
#include "models/inference/evidence.h"

namespace fleettwin {

/// The lives that some scores imply, up to the last observation.
struct Replay {
  Columns parameters;
  /// The state at entry into service, and then after each step.
  std::vector<Columns> states;
  /// For each step, what an exact gauge would have read before any renewal.
  Columns readings;
  /// For each step, the log probability of coming through its flights. Zero where that is no
  /// evidence.
  Columns log_survivals;
  /// For each step, the scores' columns of noise. They live as long as the scores.
  std::vector<std::span<const double>> noise;
};

/// An online filter keeps no noise, so its lives cannot be replayed once it has taken a step.
inline bool can_replay(const DamageModel& model, std::span<const Step> steps) {
  return !model.traits().is_online() || steps.empty();
}

/// Costs one propagation for each step, however many flights lie between them.
Replay replay(const DamageModel& model, std::span<const Step> steps, const Columns& scores);

/// How many scores a particle has after these steps.
std::size_t score_count(const DamageModel& model, std::span<const Step> steps);

/// The sizes from which cracks restart. After a measurement they are lognormal with its mean and
/// sd. After an unsized crack they are log-uniform from what the method typically finds to the
/// critical size.
std::vector<double> restart_sizes(const DamageModel& model, const Observation& observation,
                                  const Columns& parameters, std::span<const double> scores);

/// Puts those sizes into the state. `is_first` says that their sizes before are not known.
void restart_cracks(const DamageModel& model, const Observation& observation, bool is_first,
                    const Columns& parameters, std::span<const double> scores, Columns& state);

}  // namespace fleettwin
