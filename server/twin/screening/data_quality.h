#pragma once

#include "fleettwin/v1/screening.pb.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// Whether a tail in service has stopped reporting flights while most of the fleet has not.
bool is_silent(const FleetState& fleet, const TailTwin& twin);

v1::DataQuality answer_data_quality(const FleetState& fleet);

/// The flight at that place of the tail's screening. It reads the flight from the journal.
v1::FlightSummary summarise_flight(const FleetState& fleet, const TailTwin& twin, std::size_t place,
                                   const JournalReader& journal);

/// Appends the fleet's gauges of quarantined records and silent recorders.
void add_quality_gauges(const FleetState& fleet, std::vector<Metrics::Gauge>& gauges);

}  // namespace fleettwin
