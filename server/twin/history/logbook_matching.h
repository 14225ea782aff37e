#pragma once

#include <span>
#include <vector>

#include "server/twin/definition/fleet_model.h"
#include "server/twin/history/stretch.h"

namespace fleettwin {

/// The flying in a logbook that no recorded flight accounts for, in order of date. It refers to the
/// entries.
///
/// Each dated flight is taken off the entry of its day that fits it best. An entry that is left
/// with no more than its flights' taxiing has no stretch, and that time goes to the hours of one of
/// `recorded`, so that the airframe hours stay those of the logbook.
std::vector<Stretch> unrecorded_in_logbook(std::span<const v1::LogbookEntry> logbook,
                                           const FleetModel& model, double flight_hours,
                                           std::span<Stretch> recorded);

/// So many hours as flights of about `flight_hours`, or of an hour if that is NaN. At least one.
std::uint32_t flights_in(double hours, double flight_hours);

}  // namespace fleettwin
