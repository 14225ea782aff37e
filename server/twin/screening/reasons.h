#pragma once

#include "fleettwin/v1/doubt.pb.h"
#include "models/screening/flight_profiles.h"
#include "server/twin/definition/fleet_model.h"

namespace fleettwin {

/// A doubt about that flight, with its reason in words.
v1::Doubt describe_doubt(const Doubt& doubt, const FlightEntry& flight, const FleetModel& model);

}  // namespace fleettwin
