#pragma once

#include "fleettwin/v1/usage.pb.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// Without exceedance curves.
v1::TailUsage answer_tail_usage(const FleetState& fleet, const TailTwin& twin);

v1::FleetUsage answer_usage(const FleetState& fleet, const v1::GetUsageRequest& request,
                            const TwinContext& context, const Interrupt& interrupt);

}  // namespace fleettwin
