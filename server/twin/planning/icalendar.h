#pragma once

#include <string>

#include "fleettwin/v1/risk.pb.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// An iCalendar file (RFC 5545) with a whole-day event for each visit, and for the due date of each
/// tail that has none. A tail's n-th event has the same UID in every plan, so that importing a
/// newer file moves it.
std::string write_icalendar(const FleetState& fleet, const v1::InspectionPlan& plan,
                            const v1::Schedule& schedule);

}  // namespace fleettwin
