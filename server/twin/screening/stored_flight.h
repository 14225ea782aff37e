#pragma once

// Screening of one flight in its stored form, which a FlightBuilder makes.

#include "fleettwin/v1/loads.pb.h"
#include "models/screening/flight_profiles.h"
#include "server/twin/definition/fleet_model.h"

namespace fleettwin {

/// Its entry lacks what only the journal knows: the number, the version and when it was stored.
FlightProfile profile_flight(const v1::Flight& flight, const FleetModel& model);

/// Whether possible_loads() would leave anything out.
bool has_impossible_loads(const FlightProfile& profile);

/// The flight without its missing-value codes. Unless it is trusted, as when a person has released
/// it, its physically impossible loads go too.
v1::Flight possible_loads(v1::Flight flight, const FleetModel& model, bool is_trusted);

}  // namespace fleettwin
