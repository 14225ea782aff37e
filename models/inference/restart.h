#pragma once

#include <cstdint>
#include <span>

#include "models/inference/evidence.h"

namespace fleettwin {

// A restart discards the sizes that the model predicted, and draws them afresh from a finding that
// the model cannot explain. The parameters stay.

/// Whether a restart may make a particle's crack smaller than it was.
enum class RestartFloor : std::uint8_t { kNone, kCurrentSize };

/// A measurement overrides the forecast. An unsized or a quarantined one does not, and neither does
/// one under unknown loads, if an earlier size is known: whatever the loads were, it has not
/// shrunk.
RestartFloor restart_floor(const Observation& observation, bool has_earlier_size);

/// The noise scores that restart() reads for each particle.
std::size_t restart_noise_count(const Observation& observation);

/// Each measured size becomes lognormal with the measurement's mean and sd. An unsized crack
/// becomes log-uniform, from the size that its method typically finds to the critical size.
void restart(const DamageModel& model, const Observation& observation, RestartFloor floor,
             const Columns& parameters, std::span<const double> noise, Columns& state);

}  // namespace fleettwin
