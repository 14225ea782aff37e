#include "server/twin/state/tail_twin.h"

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include "server/twin/facts/kinds/flight.h"
#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

// A crash costs the rereading of at most this many of a tail's flights.
constexpr std::size_t kFlightsPerSnapshot = 128;
// Where order matters, an interval has about this many parts at most, each of whole blocks.
constexpr std::uint32_t kMostParts = 16;

// A new crack is not retarded by the old one's overloads.
Carryovers carryovers_before(const TailTwin& twin, std::uint32_t flight) {
  Carryovers carryovers = twin.loads.history.carryovers_before(flight);
  for (const PointFact& fact : twin.point_facts_after(flight - 1)) {
    if (fact.rules->renews() && !carryovers.empty()) {
      carryovers[twin.fleet->find_control_point(fact.identity.control_point, Field("repair"))] = {};
    }
  }
  return carryovers;
}

LoadHistory::Boundaries boundaries_of(const TailTwin& twin) {
  LoadHistory::Boundaries boundaries;
  for (const PointFact& fact : *twin.point_facts) {
    boundaries.insert(fact.identity.flight);
  }
  return boundaries;
}

void read_flights(const TwinContext& context, const FleetRecord& fleet,
                  const std::vector<Change>& changes, bool has_new_point_facts,
                  const Interrupt& interrupt, TailTwin& twin) {
  const bool has_carryover = fleet.model->has_carryover();
  std::set<std::uint32_t> changed;
  std::map<std::uint32_t, const FlightTotals*> summed;
  for (const Change& change : changes) {
    if (change.identity.kind == FactKind::kFlight) {
      changed.insert(change.identity.flight);
      summed[change.identity.flight] = change.totals.get();
    } else if (const PointRules* rules = find_point_rules(change.identity.kind);
               has_carryover && rules != nullptr && rules->renews()) {
      changed.insert(change.identity.flight + 1);
    }
  }
  context.metrics->add(Metrics::Count::kPrognosisSteps,
                       summed.size() * fleet.model->control_points.size());
  const bool are_all_summed = !has_carryover && std::ranges::all_of(summed, [](const auto& entry) {
    return entry.second != nullptr;
  });
  LoadHistory& history = twin.loads.history;
  for (const auto [first, last, is_all_new] : history.reopen(
           changed, has_new_point_facts ? std::optional(boundaries_of(twin)) : std::nullopt,
           has_carryover)) {
    interrupt();
    if (is_all_new && are_all_summed) {
      for (auto flight = summed.lower_bound(first); flight != summed.upper_bound(last); ++flight) {
        history.add(*flight->second);
        ++twin.unsaved_flights;
      }
      continue;
    }
    for (const Fact& fact : context.journal->current(
             fleet.id, {FactKind::kFlight, fleet.sequence, twin.tail, first, last})) {
      history.add(FlightTotals::of(read_flight(fact), *fleet.model,
                                   carryovers_before(twin, fact.identity.flight)));
      ++twin.unsaved_flights;
    }
  }
  history.close();
}

std::vector<Change> read_changes(const JournalReader& journal, const FleetRecord& fleet,
                                 const TailTwin& twin) {
  std::vector<Change> changes;
  for (Fact& fact : journal.changes(fleet.id, twin.tail, twin.loads.sequence, fleet.sequence)) {
    changes.push_back({std::move(fact.identity), fact.sequence, fact.recorded_at});
  }
  return changes;
}

Usage usage_of(const DamageModel& model, const LoadTotals& recorded) {
  if (model.description().loads.needs_loads) {
    return Usage::recorded(recorded);
  }
  return {recorded.flights > 0 ? recorded : model.summarise({}), HUGE_VAL};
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
  return usage_of(fleet->control_points[point].model(), loads.history.between(point, 0, flight));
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
      fact.rules->observe(fact, *fleet, point,
                          by_flight.try_emplace(blank.after_flight, blank).first->second);
    }
  }
  const DamageModel& model = point.model();
  std::vector<Observation> all;
  LoadTotals recorded;
  std::uint32_t summed = 0;
  for (auto& [flight, observation] : by_flight) {
    recorded += loads.history.between(index, std::exchange(summed, flight), flight);
    const Usage usage = usage_of(model, recorded);
    observation.loads_known = can_fill(usage, flight);
    if (observation.loads_known || observation.finding != Finding::kNothing ||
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
  member.flights = [twin = std::move(twin), index, usage, observed = member.own->observed_after()](
                       std::uint32_t after, std::uint32_t until) {
    const bool is_recent = usage.known() && after >= observed;
    return twin->interval(index, after, until, is_recent ? usage : twin->usage_until(index, until));
  };
  return member;
}

std::shared_ptr<const TailTwin> advance_tail(const TwinContext& context, const FleetRecord& fleet,
                                             const std::string& tail, const TailTwin* before,
                                             const std::vector<Change>* changes_in_memory,
                                             const Interrupt& interrupt) {
  auto twin = std::make_shared<TailTwin>(
      before != nullptr ? *before
                        : TailTwin{tail, restore_loads(context, fleet, tail), fleet.model});
  const JournalReader& journal = *context.journal;
  const std::vector<Change> changes =
      changes_in_memory != nullptr ? *changes_in_memory : read_changes(journal, fleet, *twin);
  if (!changes.empty()) {
    twin->loads.sequence = changes.back().sequence;
    twin->loads.recorded_at = changes.back().recorded_at;
  }
  const bool has_new_point_facts =
      before == nullptr || std::ranges::any_of(changes, [](const Change& change) {
        return find_point_rules(change.identity.kind) != nullptr;
      });
  if (has_new_point_facts) {
    twin->point_facts =
        std::make_shared<std::vector<PointFact>>(point_facts_in_force(journal, fleet, tail));
  }
  read_flights(context, fleet, changes, has_new_point_facts, interrupt, *twin);
  const std::uint32_t last_boundary = twin->loads.history.last_boundary();
  twin->flights_flown = std::max(twin->loads.history.last_flight(), last_boundary);

  const auto is_late = [last_boundary](const Change& change) {
    return change.identity.flight <= last_boundary;
  };
  if (has_new_point_facts || std::ranges::any_of(changes, is_late)) {
    twin->points.resize(fleet.model->control_points.size());
    context.pool->for_each(twin->points.size(), [&](std::size_t index) {
      twin->set_point(index,
                      diagnose(context, fleet, tail, fleet.model->control_points[index],
                               twin->observations(index), twin->points[index], interrupt),
                      fleet.sequence);
    });
  }

  if (twin->unsaved_flights >= kFlightsPerSnapshot) {
    context.snapshot_writer->post(
        [context, fleet, tail, loads = twin->loads] { save_loads(context, fleet, tail, loads); });
    twin->unsaved_flights = 0;
  }
  return twin;
}

}  // namespace fleettwin
