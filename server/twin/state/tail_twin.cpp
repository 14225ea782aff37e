#include "server/twin/state/tail_twin.h"

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include "models/screening/logbook_checks.h"

namespace fleettwin {
namespace {

// Where order matters, an interval has about this many parts at most, each of whole blocks.
constexpr std::uint32_t kMostParts = 16;

// A stored flight, with what is sound of its hours and its date.
Stretch recorded_stretch(const FlightEntry& flight, const TailTwin& twin) {
  Stretch stretch{.number = flight.number};
  Checks failed;
  if (std::ranges::binary_search(twin.loads.excluded, flight.number)) {
    const auto& held = twin.quarantine.flights;
    const auto found = std::ranges::lower_bound(held, flight.number, {}, &ExcludedFlight::number);
    if (found == held.end() || found->number != flight.number) {
      return stretch;  // It is voided.
    }
    failed = found->failed;
  }
  if (!failed.has_any({Check::kHours, Check::kThinned, Check::kCutShort})) {
    stretch.hours = flight.hours;
  }
  if (flight.is_dated() && !failed.has(Check::kDate)) {
    stretch.first_time = stretch.last_time = twin.fleet->usage.local_time(flight.start);
  }
  return stretch;
}

EstimatedLoads estimated_between(const TailTwin& twin, std::size_t point, std::uint32_t after,
                                 std::uint32_t until) {
  return twin.service
             ? twin.estimator(point).between(*twin.service, after, until).value_or(EstimatedLoads())
             : EstimatedLoads();
}

}  // namespace

ServiceHistory TailTwin::unplaced_history(std::span<const PointFact> facts) const {
  const FlightProfiles& flights = loads.screening.flights();
  ServiceHistory::Sources sources{.records = service_records, .last_number = flights.last_number()};
  for (const PointFact& fact : facts) {
    sources.last_number = std::max(sources.last_number, fact.identity.flight);
  }
  sources.recorded.reserve(flights.size());
  for (std::size_t place = 0; place < flights.size(); ++place) {
    sources.recorded.push_back(recorded_stretch(flights[place], *this));
  }
  if (const auto& usual = loads.screening.fleet_baseline().hours) {
    sources.fleet_flight_hours = std::exp(usual->median);
  }
  return {std::move(sources), *fleet};
}

std::shared_ptr<const ServiceHistory> TailTwin::history() const {
  return service ? service : std::make_shared<ServiceHistory>(unplaced_history(*point_facts));
}

FlightInterval TailTwin::interval(std::size_t point, std::uint32_t after, std::uint32_t until,
                                  const Usage& usage) const {
  const LoadRequirements& needs = fleet->control_points[point].model().description().loads;
  const auto over = [&](std::uint32_t from, std::uint32_t to) {
    const LoadTotals recorded = loads.history.between(point, number_at(from), number_at(to));
    return make_interval(estimated_between(*this, point, from, to), needs.keeps_severity_doubts,
                         recorded, numbered_flights(from, to) - recorded.flights, usage);
  };
  FlightInterval whole = over(after, until);
  if (needs.needs_flight_order) {
    const std::uint32_t stride =
        std::bit_ceil(std::max((until - after) / kMostParts, LoadHistory::kBlockFlights));
    for (std::uint32_t from = after; from < until; from = (from / stride + 1) * stride) {
      whole.parts.push_back(over(from, std::min((from / stride + 1) * stride, until)));
    }
  }
  return whole;
}

TailTwin::Damage TailTwin::damage(std::size_t point, std::uint32_t after, std::uint32_t until,
                                  const Usage& usage) const {
  const LoadTotals recorded = loads.history.between(point, number_at(after), number_at(until));
  double estimated =
      estimated_between(*this, point, after, until).totals.damage_index() +
      quarantine.excess(point, number_at(after), number_at(until), usage).damage_index();
  if (usage.known()) {
    estimated += (numbered_flights(after, until) - recorded.flights) * usage.totals.damage_index() /
                 usage.totals.flights;
  }
  return {recorded.damage_index() + estimated, estimated};
}

LoadTotals TailTwin::excess(std::size_t point, const PartLife& life, std::uint32_t until,
                            const Usage& usage) const {
  LoadTotals all = life.earlier_excess;
  std::uint32_t from = life.fitted_at;
  for (const PartRecord& record : std::span(life.records).subspan(life.earlier_records)) {
    if (record.is(FactKind::kRepair) && record.step) {
      all = {};
      from = record.age;
    }
  }
  all += quarantine.excess(point, number_at(from), number_at(until), usage);
  return all;
}

EstimatedLoads TailTwin::logged_usage(std::size_t point) const {
  if (!service || service_records->logbook.empty()) {
    return {};
  }
  return estimator(point)
      .between(*service, service->current_usage_from(), age, true)
      .value_or(EstimatedLoads());
}

Usage TailTwin::usage_of(std::size_t point, LoadTotals used, std::uint32_t number) const {
  const DamageModel& model = fleet->control_points[point].model();
  if (!model.description().loads.needs_loads) {
    return {used.flights > 0 ? used : model.summarise({}), HUGE_VAL};
  }
  if (!quarantine.flights.empty() && !can_fill(Usage::recorded(used), number)) {
    used += quarantine.sound_loads(point, number);
  }
  return Usage::recorded(used);
}

Usage TailTwin::usage_until(std::size_t point, std::uint32_t at) const {
  return usage_of(point, loads.history.between(point, 0, number_at(at)), number_at(at));
}

Usage TailTwin::usage_or_baseline(std::size_t point, std::uint32_t at) const {
  const Usage own = usage_until(point, at);
  return can_fill(own, numbered_flights(0, at)) || !service || !baseline_usage->has(point)
             ? own
             : Usage{baseline_usage->loads[point], 1};
}

FlightTimes TailTwin::times() const {
  FlightTimes times = loads.history.times();
  quarantine.add_times(times);
  const auto has_hours = [](const auto& flight) {
    return flight.recorded->times.timed_flights > 0;
  };
  if (const auto& usual = loads.screening.fleet_baseline().hours;
      usual && times.timed_flights == 0 && std::ranges::any_of(quarantine.flights, has_hours)) {
    times.hours = std::exp(usual->median);
    times.timed_flights = 1;
  }
  return times;
}

FlightTimes TailTwin::current_times() const {
  FlightTimes all = times();
  if (!service) {
    return all;
  }
  for (auto* dated : {&all.first, &all.last}) {
    if (*dated) {
      (*dated)->flight = age_after((*dated)->flight);
    }
  }
  for (const Stretch& logged : service->stretches(service->current_usage_from(), age)) {
    if (logged.source == Stretch::Source::kLogbook) {
      all.hours += logged.hours;
      all.timed_flights += logged.flights;
      if (!all.first || logged.age < all.first->flight) {
        all.first = {logged.age_before() + 1, logged.first_time};
      }
      if (!all.last || logged.age > all.last->flight) {
        all.last = {logged.age, logged.last_time};
      }
    }
  }
  return all;
}

std::span<const PointFact> TailTwin::point_facts_at(std::uint32_t at) const {
  return std::ranges::equal_range(*point_facts, at, {}, &PointFact::age);
}

void TailTwin::set_point(std::size_t index, Part fitted, std::vector<Part> removed, Sequence now) {
  Point point{std::move(fitted), {}, std::move(removed)};
  for (const auto& [observation, diagnosis] : point.posterior->steps) {
    if (diagnosis.sensors.alarm != Alarm::kNone) {
      const std::pair alarm(observation.after_flight, diagnosis.sensors.alarm);
      const auto known = points[index].alarms.find(alarm);
      point.alarms[alarm] = known != points[index].alarms.end() ? known->second : now;
    }
  }
  points[index] = std::move(point);
}

GroupMember member_of(std::shared_ptr<const TailTwin> twin, std::size_t index, const Usage& usage) {
  GroupMember member{twin->points[index].key, twin->points[index].posterior, twin->age};
  member.flights_attested = twin->attested_age;
  member.flights = [twin = std::move(twin), index, usage](std::uint32_t after,
                                                          std::uint32_t until) {
    const TailTwin::Point& point = twin->points[index];
    const std::uint32_t observed = point.posterior->observed_after();
    const bool is_recent = usage.known() && after >= observed;
    FlightInterval interval =
        twin->interval(index, after, until, is_recent ? usage : twin->usage_until(index, until));
    if (after >= observed && !point.posterior->steps.empty()) {
      const FlightInterval& last = point.posterior->steps.back().observation.interval;
      interval.are_doubts_drawn = last.are_doubts_drawn || has_any(last.doubts);
    }
    if (is_recent &&
        twin->fleet->control_points[index].model().description().loads.grows_by_loads) {
      const LoadTotals excess = after == observed
                                    ? twin->excess(index, *point.life, until, usage)
                                    : twin->quarantine.excess(index, twin->number_at(after),
                                                              twin->number_at(until), usage);
      if (excess.flights > 0) {
        add_loads(excess, interval);
      }
    }
    return interval;
  };
  return member;
}

}  // namespace fleettwin
