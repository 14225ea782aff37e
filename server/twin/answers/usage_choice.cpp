#include "server/twin/answers/usage_choice.h"

#include "server/twin/screening/data_quality.h"

namespace fleettwin {
namespace {

// The usage with each quarantined flight as the worse of what it recorded and a flight of `past`.
Usage with_harder_flights(const TailTwin& twin, std::size_t index, const Usage& past, bool is_own) {
  if (twin.quarantine.flights.empty() || !past.known()) {
    return past;
  }
  LoadTotals totals = twin.quarantine.harder_than(index, past);
  if (totals.flights == 0) {
    Usage usage = past;
    twin.quarantine.raise_peaks(index, past, usage.totals);
    return usage;
  }
  double filled = twin.flights_flown - totals.flights;
  if (is_own) {
    filled = twin.quarantine.count(index) - totals.flights;
    totals += twin.loads.history.between(index, 0, twin.flights_flown);
  }
  if (filled > 0) {
    totals += past.totals.share(filled, past.totals.flights);
  }
  twin.quarantine.raise_peaks(index, past, totals);
  return {totals, past.evidence};
}

}  // namespace

UsageChoice::UsageChoice(const FleetState& fleet, const TailTwin& twin, std::size_t index,
                         const Usage& spectrum)
    : past(twin.usage(index)) {
  const DamageModel& model = twin.fleet->control_points[index].model();
  const std::uint32_t quarantined = twin.quarantine.count(index);
  if (model.description().loads.needs_loads) {
    const double used = quarantined == 0
                            ? past.totals.flights
                            : twin.loads.history.between(index, 0, twin.flights_flown).flights;
    missing_flights = twin.flights_flown - quarantined - static_cast<std::uint32_t>(used);
  }
  bool is_own = true;
  if (!past.known() || !can_fill(past, twin.flights_flown)) {
    Usage fleet_wide = fleet.usage(index);
    is_own = past.known() && fleet_wide.totals.flights == past.totals.flights;
    if (!is_own) {
      past = std::move(fleet_wide);
    }
  }
  future = spectrum.known() ? spectrum : with_harder_flights(twin, index, past, is_own);

  const bool rests_on_past = !spectrum.known() || missing_flights + quarantined > 0;
  if (!future.known()) {
    flags.insert(v1::NO_USAGE);
  } else if (!past.known()) {
    past = spectrum;
  } else if (rests_on_past && !is_own) {
    flags.insert(v1::FLEET_USAGE);
  } else if (rests_on_past && past.evidence < kShortHistory) {
    flags.insert(v1::SHORT_HISTORY);
  }
  if (missing_flights > 0) {
    flags.insert(v1::MISSING_FLIGHTS);
  }
  if (quarantined > 0) {
    flags.insert(v1::QUARANTINED_FLIGHTS);
  }
  if (is_silent(fleet, twin)) {
    flags.insert(v1::RECORDER_SILENT);
  }
  if (spectrum.known() && !model.description().loads.grows_by_loads) {
    flags.insert(v1::LOADS_IGNORED);
  }
  if (model.extrapolates(past.totals) || model.extrapolates(spectrum.totals)) {
    flags.insert(v1::OUTSIDE_TRAINING);
  }
}

}  // namespace fleettwin
