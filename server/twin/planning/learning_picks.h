#pragma once

#include "server/twin/risk/risk_question.h"

namespace fleettwin {

/// Adds to the plan, one at a time, the tails whose inspection now would narrow the others' lives
/// most. Throws an Error if no control point is coupled by the fleet method.
void pick_for_learning(const FleetState& fleet, const RiskQuestion& question, std::size_t budget,
                       const TwinContext& context, const Interrupt& interrupt,
                       v1::InspectionPlan& plan);

}  // namespace fleettwin
