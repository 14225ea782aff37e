#include "server/twin/history/part_tracer.h"

#include <algorithm>

#include "server/twin/history/observations.h"
#include "server/twin/history/placement.h"

namespace fleettwin {
namespace {

bool names_part(const TailTwin& twin, const PointFact& fact) {
  return fact.identity.kind == FactKind::kPartChange && !twin.is_quarantined(fact);
}

// And not only the naming of a tail's first part.
bool is_fitting(const PointFact* naming) {
  return naming != nullptr && naming->place != Place();
}

std::pair<std::string, std::string> part_and_serial(const PointFact& naming) {
  return {naming.identity.control_point, naming.as<v1::PartChange>().serial()};
}

// The tail's age at the end of the day of a fitting to another, as far as its dates tell.
std::uint32_t age_on_day_of(const PointFact& fitting, const TailTwin& twin) {
  const std::int64_t day =
      start_of_day(twin.fleet->usage.local_time(fitting.place.time.value_or(0)));
  const auto next = twin.service->dates().ages_around(day, day + kOneDay);
  return next.second.value_or(twin.age + 1) - 1;
}

// Outside the dated flights, a date alone is placed early. That is the safe side for the part that
// goes on, so the one that comes off is given the latest age that the date allows.
std::uint32_t age_at_removal(const PointFact& removal, const TailTwin& twin) {
  if (removal.place.after_flight || removal.place.hours) {
    return removal.age;
  }
  const std::int64_t time = twin.fleet->usage.local_time(removal.place.time.value_or(0));
  const auto [before, after] = twin.service->dates().ages_around(time, time);
  if (before > 0 && after) {
    return removal.age;
  }
  std::uint32_t latest = after.value_or(twin.age + 1) - 1;
  for (const PointFact& later : *twin.point_facts) {
    if (later.place.time > removal.place.time && later.age >= removal.age &&
        (later.place.after_flight || later.place.hours)) {
      latest = std::min(latest, later.age);
    }
  }
  return std::max(latest, removal.age);
}

// Where no record takes a part off its tail, a replacement there may be what did. Gives the facts
// before the first that follows every finding of a crack.
std::span<const PointFact> before_replacement(std::span<const PointFact> facts,
                                              const ControlPoint& point) {
  std::size_t count = facts.size();
  for (std::size_t i = facts.size(); i-- > 0;) {
    const PointFact& fact = facts[i];
    if (!fact.rules->concerns(fact.identity, point)) {
      continue;
    }
    if (finds_crack(fact)) {
      break;
    }
    if (fact.identity.kind == FactKind::kRepair &&
        fact.as<v1::Repair>().kind() == v1::Repair::REPLACEMENT) {
      count = i;
    }
  }
  return facts.first(count);
}

Observation flying_only(FlightInterval interval) {
  return {.interval = std::move(interval), .finding = Finding::kNotInspected};
}

// Adds the rest of the part's flying on a tail, up to that age.
void take_off(const TailTwin& twin, std::size_t index, std::uint32_t age, TracedPart& part) {
  PartLife& life = part.life;
  const Usage usage = twin.usage_or_baseline(index, age);
  life.is_unknown = life.is_unknown || !twin.can_estimate(index) ||
                    (!usage.known() && twin.numbered_flights(0, age) > 0);
  const std::uint32_t from = part.observations.empty() ? 0 : part.observations.back().after_flight;
  append(flying_only(twin.interval(index, from, age, usage)), part.observations);

  const auto add_since = [&](std::uint32_t start, EarlierService& service) {
    service.flights += age - start;
    service.hours += twin.service->hours_at(age) - twin.service->hours_at(start);
  };
  for (PartRecord& record : life.records) {
    add_since(record.age, record.since);
  }
  add_since(life.fitted_at, life.earlier);
  const TailTwin::Damage damage = twin.damage(index, life.fitted_at, age, usage);
  life.earlier_damage += damage.whole;
  life.earlier_estimated_damage += damage.estimated;
  life.earlier_excess = twin.excess(index, life, age, usage);
}

// Adds what a part's stated service has beyond that which has been traced. It comes last, where no
// repair undoes it.
void add_stated_service(const v1::ServicePeriod& period, const TailTwin& twin, std::size_t index,
                        TracedPart& part) {
  PartLife& life = part.life;
  const Stretch stretch = stretch_of(period, *twin.fleet, twin.own_usage->flight_hours());
  const double traced = period.has_hours() && !std::isnan(life.earlier.hours)
                            ? life.earlier.hours / stretch.hours
                            : life.earlier.flights / stretch.flights;
  const double share = part.observations.empty() ? 1 : 1 - traced;
  if (!part.observations.empty() && !(share * stretch.flights >= 1)) {
    return;
  }
  EstimatedLoads loads;
  if (stretch.flights > 0 &&
      !twin.estimator(index).add_prior(stretch, share, twin.own_usage->flight_hours() > 0, loads)) {
    life.is_unknown = true;
  }
  const auto add_to = [&](EarlierService& service) {
    service.flights += share * stretch.flights;
    service.hours += share * stretch.hours;
  };
  for (PartRecord& record : life.records) {
    add_to(record.since);
  }
  add_to(life.earlier);
  life.earlier_damage += loads.totals.damage_index();
  life.earlier_estimated_damage += loads.totals.damage_index();
  const auto& needs = twin.fleet->control_points[index].model().description().loads;
  append(flying_only(make_interval(loads, needs.keeps_severity_doubts, {}, 0, {})),
         part.observations);
}

}  // namespace

PartTracer::PartTracer(const TailTwins& tails) {
  for (const auto& [tail, twin] : tails) {
    if (!twin->service) {
      continue;
    }
    for (const PointFact& fact : *twin->point_facts) {
      if (names_part(*twin, fact)) {
        fittings_[part_and_serial(fact)].push_back({twin.get(), &fact});
      }
    }
  }
  for (auto& [part, fittings] : fittings_) {
    // A tail's own stay in its order of service, whatever their dates say.
    std::vector<std::pair<std::int64_t, Fitting>> dated;
    for (const Fitting& fitting : fittings) {
      const bool follows_own = !dated.empty() && dated.back().second.twin == fitting.twin;
      dated.emplace_back(std::max(fitting.fact->place.time.value_or(INT64_MIN),
                                  follows_own ? dated.back().first : INT64_MIN),
                         fitting);
    }
    std::ranges::stable_sort(dated, {}, [](const auto& each) { return each.first; });
    std::ranges::transform(dated, fittings.begin(), [](const auto& each) { return each.second; });
  }
}

std::set<std::string> PartTracer::linked_tails() const {
  std::set<std::string> linked;
  for (const auto& [part, fittings] : fittings_) {
    for (std::size_t i = 0; fittings.size() > 1 && i < fittings.size(); ++i) {
      linked.insert(fittings[i].twin->tail);
    }
  }
  return linked;
}

std::span<const PartTracer::Fitting> PartTracer::fittings_of(const PointFact& naming) const {
  return fittings_.at(part_and_serial(naming));
}

std::vector<PartTracer::Tenure> PartTracer::tenures_of(const TailTwin& twin,
                                                       const ControlPoint& point) {
  std::vector<Tenure> tenures{{.twin = &twin, .facts = *twin.point_facts}};
  for (const PointFact& fact : *twin.point_facts) {
    if (!names_part(twin, fact) || !fact.rules->concerns(fact.identity, point)) {
      continue;
    }
    if (is_fitting(&fact)) {
      const std::span facts = tenures.back().facts;
      const auto count = static_cast<std::size_t>(&fact - facts.data());
      tenures.back().facts = facts.first(count);
      tenures.back().removal = &fact;
      tenures.push_back({.twin = &twin, .facts = facts.subspan(count)});
    }
    tenures.back().naming = &fact;
  }
  return tenures;
}

// The part as it was just after its fitting.
TracedPart PartTracer::arriving(const Tenure& tenure, std::size_t index) const {
  const PointFact& change = *tenure.naming;
  const std::span fittings = fittings_of(change);
  const auto own = std::ranges::find(fittings, &change, &Fitting::fact);
  const auto& given = change.as<v1::PartChange>();
  TracedPart part;
  if (own != fittings.begin()) {
    const auto& [donor, naming] = *std::prev(own);
    const ControlPoint& point = donor->fleet->control_points[index];
    const auto tenures = tenures_of(*donor, point);
    Tenure before = *std::ranges::find(tenures, naming, &Tenure::naming);
    const std::uint32_t by_date = std::max(age_on_day_of(change, *donor), naming->age);
    const std::uint32_t removed = before.removal != nullptr ? before.removal->age : by_date;
    before.facts = {before.facts.begin(),
                    std::ranges::upper_bound(before.facts, removed, {}, &PointFact::age)};
    bool is_in_doubt = removed > by_date;
    if (before.removal == nullptr) {
      const std::span sure = before_replacement(before.facts, point);
      is_in_doubt = by_date < donor->age || sure.size() < before.facts.size();
      before.facts = sure;
    }
    part = trace(before, index);
    part.life.is_unknown = part.life.is_unknown || is_in_doubt;
    const std::uint32_t latest =
        before.removal != nullptr ? age_at_removal(*before.removal, *donor) : removed;
    take_off(*donor, index, std::max(removed, std::min(latest, by_date)), part);
  } else if (!given.has_prior_service()) {
    take_off(*tenure.twin, index, change.age, part);
    part.life.is_unknown = change.age > 0;
  }
  if (given.has_prior_service()) {
    add_stated_service(given.prior_service(), *tenure.twin, index, part);
  }

  for (std::size_t step = 0; step < part.observations.size(); ++step) {
    part.observations[step].after_flight = change.age;
    part.observations[step].ordinal = static_cast<std::uint32_t>(step);
  }
  for (PartRecord& record : part.life.records) {
    record.age = change.age;
  }
  part.life.earlier_records = part.life.records.size();
  part.life.is_changed = true;
  part.life.fitted_at = change.age;
  return part;
}

TracedPart PartTracer::trace(const Tenure& tenure, std::size_t index) const {
  TracedPart part = is_fitting(tenure.naming) ? arriving(tenure, index) : TracedPart();
  add_observations(*tenure.twin, index, tenure.facts, part);
  if (tenure.naming != nullptr) {
    const std::span fittings = fittings_of(*tenure.naming);
    const auto next = std::next(std::ranges::find(fittings, tenure.naming, &Fitting::fact));
    part.life.serial = tenure.naming->as<v1::PartChange>().serial();
    part.life.has_moved_on = next != fittings.end() && is_fitting(next->fact);
    // Two tails cannot both have had it from new.
    part.life.is_unknown =
        part.life.is_unknown || (fittings.size() > 1 && !is_fitting(fittings[1].fact));
  }
  return part;
}

std::vector<TracedPart> PartTracer::trace(const TailTwin& twin, std::size_t index) const {
  std::vector<TracedPart> parts;
  for (const Tenure& tenure : tenures_of(twin, twin.fleet->control_points[index])) {
    parts.push_back(trace(tenure, index));
  }
  // If it is on another tail now, no record says what took its place.
  parts.back().life.is_unknown = parts.back().life.is_unknown || parts.back().life.has_moved_on;
  return parts;
}

}  // namespace fleettwin
