#pragma once

#include <cmath>
#include <vector>

#include "models/loads/cycle.h"
#include "models/screening/doubt.h"

namespace fleettwin {

/// Above the tensile strength of every airframe alloy, ultra-high-strength steels too.
inline constexpr double kImpossibleStressInMpa = 2500;

/// What is known beforehand of one channel's loads.
struct ChannelPhysics {
  /// That of the control point with the largest gain. All checks are made on its stresses.
  Transfer transfer;
  /// Infinite if the loads are not stresses.
  double impossible_stress = HUGE_VAL;
  /// Whether loads that never reach tension would do no damage at any control point.
  bool needs_tension = false;
  /// Whether it is a load factor or its increment.
  bool is_in_g = false;
  /// Whether it is the total load factor, which is 1 in level flight.
  bool is_load_factor = false;

  double stress(double load) const { return transfer.gain * load + transfer.offset; }
};

struct ScreeningOptions {
  /// One for each of the fleet's channels.
  std::vector<ChannelPhysics> channels;
  Checks skipped;
  double longest_flight_hours = 24;
  double silent_after_days = 30;
};

}  // namespace fleettwin
