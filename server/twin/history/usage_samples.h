#pragma once

#include <map>
#include <memory>
#include <string>

#include "server/twin/state/tail_twin.h"

namespace fleettwin {

// Prior service is judged by flights that came after it. Every filter that rests on such an
// estimate runs again when it changes, so these take only a tail's first flights, and only as many
// as a power of two.

/// Up to 256 of the tail's used flights, or of its logbook's entries if it has recorded too few.
UsageSample early_usage(const TailTwin& twin);

/// The definition's baseline, or else the early usage of up to 32 tails, picked by a hash of their
/// IDs.
UsageSample baseline_usage(const FleetModel& model,
                           const std::map<std::string, std::shared_ptr<const TailTwin>>& tails);

}  // namespace fleettwin
