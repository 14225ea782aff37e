#pragma once

#include "fleettwin/v1/backtest.pb.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// Changes nothing. Throws an Error if the request is bad, or the fleet has nothing to score.
v1::BacktestFleetResponse backtest(const FleetState& fleet, const v1::BacktestFleetRequest& request,
                                   const TwinContext& context, const Interrupt& interrupt);

}  // namespace fleettwin
