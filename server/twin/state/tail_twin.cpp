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

// `used` are the flights up to `flight` that count as recorded.
Usage usage_of(const TailTwin& twin, std::size_t point, LoadTotals used, std::uint32_t flight) {
  const DamageModel& model = twin.fleet->control_points[point].model();
  if (!model.description().loads.needs_loads) {
    return {used.flights > 0 ? used : model.summarise({}), HUGE_VAL};
  }
  if (!twin.quarantine.flights.empty() && !can_fill(Usage::recorded(used), flight)) {
    used += twin.quarantine.sound_loads(point, flight);
  }
  return Usage::recorded(used);
}

// The flight after which the part was last renewed, or 0.
std::uint32_t last_renewal(const TailPosterior& posterior) {
  std::uint32_t flight = 0;
  for (const FilterStep& step : posterior.steps) {
    flight = step.observation.renewal != Renewal::kNone ? step.observation.after_flight : flight;
  }
  return flight;
}

}  // namespace

FlightInterval TailTwin::interval(std::size_t point, std::uint32_t after, std::uint32_t until,
                                  const Usage& usage) const {
  const auto over = [&](std::uint32_t from, std::uint32_t to) {
    const LoadTotals recorded = loads.history.between(point, from, to);
    return make_interval(recorded, to - from - recorded.flights, usage);
  };
  FlightInterval whole = over(after, until);
  if (fleet->control_points[point].model().description().loads.needs_flight_order) {
    const std::uint32_t stride =
        std::bit_ceil(std::max((until - after) / kMostParts, LoadHistory::kBlockFlights));
    for (std::uint32_t from = after; from < until; from = (from / stride + 1) * stride) {
      whole.parts.push_back(over(from, std::min((from / stride + 1) * stride, until)));
    }
  }
  return whole;
}

Usage TailTwin::usage_until(std::size_t point, std::uint32_t flight) const {
  return usage_of(*this, point, loads.history.between(point, 0, flight), flight);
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

FlightTimes TailTwin::times_in_service() const {
  FlightTimes all = times();
  if (all.first && all.last) {
    const std::int64_t idle =
        idle_seconds(loads.screening.flights(), all.first->seconds, all.last->seconds);
    all.first->seconds += all.first->seconds + idle < all.last->seconds ? idle : 0;
  }
  return all;
}

std::span<const PointFact> TailTwin::point_facts_after(std::uint32_t flight) const {
  return std::ranges::equal_range(*point_facts, flight, {},
                                  [](const PointFact& fact) { return fact.identity.flight; });
}

std::vector<Observation> TailTwin::observations(std::size_t index) const {
  const ControlPoint& point = fleet->control_points[index];
  std::map<std::uint32_t, Observation> by_flight;
  for (const PointFact& fact : *point_facts) {
    if (fact.identity.control_point == point.name) {
      const Observation blank{.after_flight = fact.identity.flight,
                              .finding = Finding::kNotInspected};
      Observation& observation = by_flight.try_emplace(blank.after_flight, blank).first->second;
      fact.rules->observe(fact, *fleet, point, observation);
      observation.is_quarantined = observation.is_quarantined || is_quarantined(fact);
    }
  }
  std::vector<Observation> all;
  LoadTotals recorded;
  std::uint32_t summed = 0;
  for (auto& [flight, observation] : by_flight) {
    recorded += loads.history.between(index, std::exchange(summed, flight), flight);
    const Usage usage = usage_of(*this, index, recorded, flight);
    observation.loads_known = can_fill(usage, flight);
    if (observation.can_reweight() || observation.finding != Finding::kNothing ||
        observation.renewal != Renewal::kNone || !observation.sensor_values.empty()) {
      observation.interval = interval(index, all.empty() ? 0 : all.back().after_flight, flight,
                                      observation.loads_known ? usage : Usage{});
      all.push_back(std::move(observation));
    }
  }
  return all;
}

void TailTwin::set_point(std::size_t index, DiagnosedPoint diagnosed, Sequence now) {
  Point point{std::move(diagnosed)};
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
  GroupMember member{twin->fleet->stream_key(twin->tail, twin->fleet->control_points[index]),
                     twin->points[index].posterior, twin->flights_flown};
  member.flights_attested = twin->flights_attested;
  member.flights = [twin = std::move(twin), index, usage, observed = member.own->observed_after()](
                       std::uint32_t after, std::uint32_t until) {
    const bool is_recent = usage.known() && after >= observed;
    FlightInterval interval =
        twin->interval(index, after, until, is_recent ? usage : twin->usage_until(index, until));
    if (is_recent && !twin->quarantine.flights.empty() &&
        twin->fleet->control_points[index].model().description().loads.grows_by_loads) {
      const std::uint32_t from =
          after == observed ? last_renewal(*twin->points[index].posterior) : after;
      if (const LoadTotals excess = twin->quarantine.excess(index, from, until, usage);
          excess.flights > 0) {
        add_loads(excess, interval);
      }
    }
    return interval;
  };
  return member;
}

}  // namespace fleettwin
