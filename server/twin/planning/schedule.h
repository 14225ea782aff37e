#pragma once

#include "server/twin/planning/calendar.h"
#include "server/twin/risk/risk_question.h"

namespace fleettwin {

/// Puts a plan's inspections and those that follow them on a calendar. The tails that are due first
/// choose first, and each takes the last regular check, or else the last day, that has room before
/// it is due. Throws an Error if the tail to defer has no visit.
v1::Schedule schedule_inspections(const v1::InspectionPlan& plan, const Calendar& calendar,
                                  const RiskQuestion& question, const TwinContext& context,
                                  const Interrupt& interrupt);

}  // namespace fleettwin
