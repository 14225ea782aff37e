#pragma once

#include <optional>

#include "models/coupling/coupler.h"

namespace fleettwin {

// A control point after its last flight, as a TransportMap whose weights have a mean of about one.
// The flights since the last observation count as survived if `has_survived`. Each result refers
// to the filter's model.

/// From the member's own observations under `prior`, or under the model's prior if that is absent.
/// `usage` only helps to make sampling efficient.
TransportMap current_state(const Filter& filter, const GroupMember& member,
                           std::optional<ScoreMixture> prior, const Usage& usage, bool has_survived,
                           const Interrupt& interrupt);

/// From a Gaussian fit to particles that coupling has moved by an approximation.
TransportMap fitted_current_state(const DamageModel& model, const GroupMember& member,
                                  const CoupledPosterior& coupled, bool has_survived);

/// The mean slopes in the scores, over the rows of `points`, of ln current size (first row) and
/// ln remaining life (second row), with no noise after the last observation.
Columns size_and_life_slopes(const Filter& filter, const GroupMember& member, const Usage& usage,
                             const Columns& points, const Interrupt& interrupt);

}  // namespace fleettwin
