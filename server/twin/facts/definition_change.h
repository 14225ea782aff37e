#pragma once

#include "server/twin/facts/fleet_record.h"

namespace fleettwin {

/// Says which fields a new definition changes, and what must be computed again for that.
void describe_change(const JournalReader& journal, const FleetRecord& before,
                     const FleetModel& after, v1::ApplyFleetResponse& response);

}  // namespace fleettwin
