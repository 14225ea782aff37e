#pragma once

#include <span>

#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// Adds to a receipt those of `flights` that are in quarantine, or would be, once `changes` are
/// added to `state`. It runs no filter, so a receipt never waits for one. `state` is null if there
/// is none under the fleet's definition yet, and the flights are then judged among themselves.
void add_verdicts(const FleetState* state, const JournalReader& journal, const FleetRecord& fleet,
                  std::span<const Change> changes, std::span<const Identity> flights,
                  v1::Receipt& receipt);

}  // namespace fleettwin
