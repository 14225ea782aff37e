#pragma once

#include "server/twin/answers/flags.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// The flights that stand in for a tail's unrecorded and future flights at one control point.
struct UsageChoice {
  /// The tail's own usage serves if it has recorded enough or has a logbook, and else the fleet's.
  /// `spectrum` prescribes the future if it is known, and is the last resort for the past. Throws
  /// std::domain_error if there is a future, but the prior service cannot be estimated.
  UsageChoice(const FleetState& fleet, const TailTwin& twin, std::size_t index,
              const Usage& spectrum);

  /// What fills the gaps since the last observation.
  Usage past;
  Usage future;
  std::uint32_t missing_flights = 0;
  Flags flags;
};

}  // namespace fleettwin
