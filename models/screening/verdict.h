#pragma once

#include <vector>

#include "models/screening/baseline.h"

namespace fleettwin {

/// Why the flight at `place` is doubtful: by itself, beside its tail's other flights, and beside
/// the fleet's. Empty if it is not. docs/methods/screening.md gives each check and its limits.
std::vector<Doubt> doubts_about(const FlightProfiles& flights, std::size_t place,
                                const Baseline& tail, const Baseline& fleet,
                                const ScreeningOptions& options);

}  // namespace fleettwin
