#include "server/twin/screening/reasons.h"

#include <fmt/core.h>

#include "models/screening/logbook_checks.h"

namespace fleettwin {
namespace {

static_assert(static_cast<int>(Check::kUnplaced) == v1::Doubt::Kind_MAX);

std::string hours_reason(const FlightEntry& flight, const ScreeningOptions& options) {
  if (are_possible_hours(flight.hours, options)) {
    return "the hours rise from flight to flight, as a running total does";
  }
  return flight.hours == 0 ? "it lasted no time"
                           : fmt::format(
                                 "it lasted over {:g} hours (screening.longest_flight_hours), "
                                 "which may be minutes or a running total",
                                 options.longest_flight_hours);
}

std::string reason_for(const Doubt& doubt, const FlightEntry& flight,
                       const ScreeningOptions& options) {
  const bool has_hours = !std::isnan(flight.hours);
  switch (doubt.check) {
    case Check::kDead:
      return "the signal hardly moves";
    case Check::kStuck:
      return "the signal holds one value for much of the flight";
    case Check::kClipped:
      return "samples pile up at one limit, as from a saturated gauge";
    case Check::kReversed:
      return "the signal has the wrong sign";
    case Check::kRescaled:
      return doubt.ratio == 0
                 ? "the load factor lies about 0, where level flight gives 1"
                 : fmt::format(
                       "the signal is about {:.2g} times the usual; check its gain and unit",
                       doubt.ratio);
    case Check::kCutShort:
      return doubt.ratio > 0 ? "the record is far too short for a whole flight"
                             : "the record starts or ends in the air";
    case Check::kNoGroundCycle:
      return "the record starts and ends in the air, so it lacks its ground-air-ground cycle";
    case Check::kDisordered:
      return "the samples are not in order of time";
    case Check::kThinned:
      return has_hours ? "it has too few samples for its hours"
                       : "it has far fewer samples than usual";
    case Check::kMissingValues:
      return "some samples are missing-value codes, which are left out";
    case Check::kImpossibleLoad:
      return "some loads are beyond what any airframe bears, and are left out";
    case Check::kSpike:
      return "a load lies far beyond the others; it counts until it is shown to be false";
    case Check::kRepeated:
      return fmt::format("the samples are those of flight {}", flight.repeats_flight);
    case Check::kHours:
      return hours_reason(flight, options);
    default:
      return "the date does not fit the flights around it, or comes from a clock that was not set";
  }
}

}  // namespace

v1::Doubt describe_doubt(const Doubt& doubt, const FlightEntry& flight, const FleetModel& model) {
  v1::Doubt described;
  described.set_kind(static_cast<v1::Doubt::Kind>(doubt.check));
  described.set_reason(reason_for(doubt, flight, model.screening));
  if (doubt.channel != Doubt::kWholeFlight) {
    described.set_channel(model.channels[doubt.channel]);
  }
  return described;
}

}  // namespace fleettwin
