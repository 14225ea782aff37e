#pragma once

#include <vector>

#include "fleettwin/v1/inspection.pb.h"
#include "server/twin/definition/fleet_model.h"

namespace fleettwin {

/// Why a stored inspection is doubtful, on a tail whose last recorded flight is that.
std::vector<v1::Doubt> doubts_about(const v1::Inspection& inspection, const FleetModel& model,
                                    std::uint32_t last_recorded);

}  // namespace fleettwin
