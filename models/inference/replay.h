#pragma once

#include <span>
#include <vector>

#include "models/damage/damage_model.h"
#include "models/inference/evidence.h"

namespace fleettwin {

/// The paths that some rows of scores imply, from entry into service to the last observation.
struct Replay {
  Columns parameters;
  /// The state at entry into service, and then after each step.
  std::vector<Columns> states;
  /// For each step, the measurable sizes that its inspection met, before any restart or renewal.
  std::vector<Columns> sizes;
  /// For each step, a column of the log probability of surviving its flights. It is zero if
  /// survival is no evidence.
  Columns log_survivals;
  /// For each step, the noise of its flights. These refer into the scores.
  std::vector<std::span<const double>> noise;

  /// The steps' sizes side by side.
  Columns all_sizes() const;
};

/// A row of `scores` holds the model's scores, and then for each step in turn the noise of its
/// flights, of its restart and of its renewal. It costs one propagation for each step, however many
/// flights lie between them.
Replay replay(const DamageModel& model, std::span<const FilterStep> steps, const Columns& scores);

/// The width of such a row.
std::size_t path_score_count(const DamageModel& model, std::span<const FilterStep> steps);

}  // namespace fleettwin
