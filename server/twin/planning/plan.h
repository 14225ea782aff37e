#pragma once

#include "fleettwin/v1/risk.pb.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// Changes nothing. Throws an Error if the request is bad.
v1::InspectionPlan plan_inspections(const FleetState& fleet,
                                    const v1::PlanInspectionsRequest& request,
                                    const TwinContext& context, const Interrupt& interrupt);

}  // namespace fleettwin
