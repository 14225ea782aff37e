#pragma once

#include "fleettwin/v1/explanation.pb.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// Finds each inspection's influence as the change in life that withdrawing it would make.
v1::Explanation explain_life(const FleetState& fleet, const TailTwin& twin,
                             const v1::ExplainLifeRequest& request, WorkerPool& pool,
                             const Interrupt& interrupt);

}  // namespace fleettwin
