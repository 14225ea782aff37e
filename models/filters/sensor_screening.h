#pragma once

#include <vector>

#include "models/inference/evidence.h"

namespace fleettwin {

/// What a particle filter should do with one reading.
struct ScreenedReading {
  /// The values to reweight by.
  std::vector<SensorValue> accepted;
  /// Whether the predicted size is to be discarded first.
  bool restarts = false;
};

/// Compares the last step's sensor values with their forecasts, which it records with any alarm.
///
/// One value that is too rare for its noise, or three rare ones in a row, are a surprise. If they
/// indicate more damage, or are the three, the size restarts. A single one that indicates less is
/// rejected, as is one that contradicts a measured size. Under unknown loads the size restarts too.
ScreenedReading screen_reading(const DamageModel& model, Belief& belief);

}  // namespace fleettwin
