#pragma once

#include <span>

#include "server/twin/history/part_life.h"
#include "server/twin/state/tail_twin.h"

namespace fleettwin {

/// Adds to a part the readings, inspections and repairs among `facts` that concern that control
/// point, with the tail's flying between them. The facts are in order of service.
///
/// "Nothing found" is left out where the loads up to it are not known, as it would stop them from
/// being filled. So it is where it is in quarantine, and so is an inspection that another repeats.
void add_observations(const TailTwin& twin, std::size_t index, std::span<const PointFact> facts,
                      TracedPart& part);

/// Adds one whose flights start at the last one's end. It is given its ordinal.
Observation& append(Observation observation, std::vector<Observation>& observations);

}  // namespace fleettwin
