#include "server/twin/answers/usage_choice.h"

namespace fleettwin {

UsageChoice::UsageChoice(const FleetState& fleet, const TailTwin& twin, std::size_t index,
                         const Usage& spectrum)
    : past(twin.usage(index)) {
  const DamageModel& model = twin.fleet->control_points[index].model();
  if (model.description().loads.needs_loads) {
    missing_flights = twin.flights_flown - static_cast<std::uint32_t>(past.totals.flights);
  }
  bool is_own = true;
  if (!past.known() || !can_fill(past, twin.flights_flown)) {
    Usage fleet_wide = fleet.usage(index);
    is_own = past.known() && fleet_wide.totals.flights == past.totals.flights;
    if (!is_own) {
      past = std::move(fleet_wide);
    }
  }
  future = spectrum.known() ? spectrum : past;

  const bool rests_on_past = !spectrum.known() || missing_flights > 0;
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
  if (spectrum.known() && !model.description().loads.grows_by_loads) {
    flags.insert(v1::LOADS_IGNORED);
  }
  if (model.extrapolates(past.totals) || model.extrapolates(spectrum.totals)) {
    flags.insert(v1::OUTSIDE_TRAINING);
  }
}

}  // namespace fleettwin
