#include "server/twin/answers/usage_choice.h"

#include <stdexcept>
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
  double filled = twin.numbered_flights(0, twin.age) - totals.flights;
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

// The logbook's flights, and any recorded ones among them.
Usage with_logbook(const TailTwin& twin, std::size_t index, const EstimatedLoads& logged) {
  LoadTotals totals = logged.totals;
  if (const Usage recorded = twin.usage(index);
      recorded.known() && twin.loads.screening.flights().size() > 0) {
    totals += with_harder_flights(twin, index, recorded, true).totals;
  }
  const auto& needs = twin.fleet->control_points[index].model().description().loads;
  return {totals, totals.flights,
          needs.keeps_severity_doubts ? logged.doubts(totals.severity) : SeverityDoubts()};
}

Usage future_usage(const TailTwin& twin, std::size_t index, Usage spectrum,
                   const EstimatedLoads& logged, const Usage& past, bool is_own) {
  const bool has_logbook = logged.totals.flights > 0;
  if (!spectrum.known()) {
    return has_logbook ? with_logbook(twin, index, logged)
                       : with_harder_flights(twin, index, past, is_own);
  }
  // Missions are no surer in the future than in the logbook.
  const DamageModel& model = twin.fleet->control_points[index].model();
  if (!has_logbook || !model.description().loads.keeps_severity_doubts) {
    spectrum.doubts = {};
  }
  return spectrum;
}

std::uint32_t count_missing(const TailTwin& twin, std::size_t index, const Usage& own) {
  if (!twin.fleet->control_points[index].model().description().loads.needs_loads) {
    return 0;
  }
  const std::uint32_t quarantined = twin.quarantine.count(index);
  const double used = quarantined == 0
                          ? own.totals.flights
                          : twin.loads.history.between(index, 0, twin.flights_flown).flights;
  return twin.numbered_flights(0, twin.age) - quarantined - static_cast<std::uint32_t>(used) +
         (twin.service ? twin.service->count(Stretch::Source::kUnrecorded, 0, twin.age) : 0);
}

bool ignores_given_loads(const DamageModel& model, const TailTwin& twin, const Usage& spectrum) {
  const LoadRequirements& needs = model.description().loads;
  const bool ignores_severity =
      !needs.keeps_severity_doubts &&
      std::ranges::any_of(twin.service_records->prior.periods(), &v1::ServicePeriod::has_severity);
  return (spectrum.known() || ignores_severity) && !needs.grows_by_loads;
}

}  // namespace

UsageChoice::UsageChoice(const FleetState& fleet, const TailTwin& twin, std::size_t index,
                         const Usage& spectrum)
    : past(twin.usage(index)), missing_flights(count_missing(twin, index, past)) {
  const DamageModel& model = twin.fleet->control_points[index].model();
  const std::uint32_t quarantined = twin.quarantine.count(index);
  const std::uint32_t numbered = twin.numbered_flights(0, twin.age);
  const EstimatedLoads logged = twin.logged_usage(index);
  bool is_own = true;
  if (!past.known() || !can_fill(past, numbered)) {
    Usage other = logged.totals.flights > 0 ? Usage{logged.totals, 1} : fleet.usage(index);
    is_own = past.known() && other.totals.flights == past.totals.flights;
    if (!is_own) {
      past = std::move(other);
    }
  }
  future = future_usage(twin, index, spectrum, logged, past, is_own);
  if (future.known() && !spectrum.known() && !twin.can_estimate(index)) {
    throw std::domain_error(
        "its prior service cannot be estimated, as no flight has hours; give its prior flights "
        "too");
  }
  const double evidence =
      logged.totals.flights > 0 ? logged.totals.flights + numbered : past.evidence;
  is_own = is_own || logged.totals.flights > 0;
  const bool rests_on_past = !spectrum.known() || missing_flights + quarantined > 0;
  if (!future.known()) {
    flags.insert(v1::NO_USAGE);
  } else if (!past.known()) {
    past = future;
  } else if (rests_on_past && !is_own) {
    flags.insert(v1::FLEET_USAGE);
  } else if (rests_on_past && evidence < kShortHistory) {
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
  if (ignores_given_loads(model, twin, spectrum)) {
    flags.insert(v1::LOADS_IGNORED);
  }
  if (model.extrapolates(past.totals) || model.extrapolates(spectrum.totals)) {
    flags.insert(v1::OUTSIDE_TRAINING);
  }
}

}  // namespace fleettwin
