#pragma once

#include "fleettwin/v1/report.pb.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// Throws an Error if the request is bad.
v1::Report write_report(const FleetState& fleet, const v1::GetReportRequest& request,
                        const TwinContext& context, const Interrupt& interrupt);

}  // namespace fleettwin
