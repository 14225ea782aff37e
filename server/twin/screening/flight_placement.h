#pragma once

#include "fleettwin/v1/loads.pb.h"
#include "server/twin/facts/journal_writer.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// Numbers a tail's flights by their times and stores them, as PlaceFlights describes. `state` is a
/// recent one of the fleet. Throws an Error if the request is refused.
v1::PlaceFlightsResponse place_flights(JournalWriter& writer, const FleetState& state,
                                       const v1::PlaceFlightsRequest& request,
                                       const std::string& recorded_by);

}  // namespace fleettwin
