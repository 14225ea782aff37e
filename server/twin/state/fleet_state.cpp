#include "server/twin/state/fleet_state.h"

#include <set>
#include <utility>

#include "server/twin/history/usage_samples.h"
#include "server/twin/state/tail_diagnosis.h"
#include "server/twin/state/tail_update.h"

namespace fleettwin {
namespace {

std::vector<std::string> all_tails(const FleetRecord& record) {
  std::vector<std::string> tails;
  for (const auto& [tail, tail_record] : *record.tails) {
    tails.push_back(tail);
  }
  return tails;
}

struct Senders {
  std::vector<GroupMember> members;
  std::vector<std::string> tails;
};

// By group.
std::map<std::string, Senders> senders_at(const FleetState& state, std::size_t index) {
  const FleetModel& model = *state.record.model;
  std::map<std::string, Senders> groups;
  std::map<StreamKey, std::string> tails;
  for (const auto& [tail, twin] : state.tails) {
    const TailTwin::Point& point = twin->points[index];
    const auto add = [&, &id = tail](GroupMember member) {
      tails[member.key] = id;
      groups[model.control_points[index].group_of(id)].members.push_back(std::move(member));
    };
    if (!point.posterior->steps.empty() && !point.life->has_moved_on) {
      GroupMember member = member_of(twin, index);
      if (model.control_points[index].coupling.method == CouplingMethod::kFleet) {
        member.flights = nullptr;  // It would keep this twin alive.
      }
      add(std::move(member));
    }
    for (const TailTwin::Part& part : point.removed) {
      if (part.posterior && !part.posterior->steps.empty()) {
        add({part.key, part.posterior, part.posterior->observed_after()});
      }
    }
  }
  for (auto& [group, senders] : groups) {
    senders.members = select_senders(std::move(senders.members));
    for (const GroupMember& sender : senders.members) {
      senders.tails.push_back(tails.at(sender.key));
    }
  }
  return groups;
}

// Makes the coupling groups of one control point anew. Each reuses what its last coupler cached.
void regroup(std::size_t index, FleetState& state) {
  const ControlPoint& point = state.record.model->control_points[index];
  if (point.coupling.method == CouplingMethod::kNone) {
    return;
  }
  const auto first = state.groups.lower_bound({index, ""});
  const auto last = state.groups.lower_bound({index + 1, ""});
  const CouplingGroups before(first, last);
  state.groups.erase(first, last);
  std::map<std::string, Senders> by_group = senders_at(state, index);
  bool is_same = by_group.size() == before.size();
  for (auto& [group, senders] : by_group) {
    auto& [members, tails] = senders;
    const auto earlier = before.find({index, group});
    is_same =
        is_same && earlier != before.end() && earlier->second->coupler->has_evidence_of(members);
    state.groups[{index, group}] = std::make_shared<CouplingGroup>(CouplingGroup{
        earlier == before.end() ? make_coupler(point.filter, point.coupling, std::move(members))
                                : earlier->second->coupler->with_senders(std::move(members)),
        std::move(tails)});
  }
  if (!is_same) {
    state.last_fleetwide_change = state.record.sequence;
  }
}

bool has_same_evidence(const TailTwin::Point& before, const TailTwin::Point& after) {
  const auto posterior = [](const TailTwin::Part& part) { return part.posterior; };
  return before.posterior == after.posterior &&
         before.life->has_moved_on == after.life->has_moved_on &&
         std::ranges::equal(before.removed, after.removed, {}, posterior, posterior);
}

// The pairwise method also reads its senders' flights.
bool has_new_evidence(const FleetState& before, const FleetState& after,
                      std::span<const std::string> changed, std::size_t index) {
  const bool reads_flights =
      after.record.model->control_points[index].coupling.method == CouplingMethod::kPairwise;
  return reads_flights || std::ranges::any_of(changed, [&](const std::string& tail) {
           const auto earlier = before.tails.find(tail);
           return earlier == before.tails.end() ||
                  !has_same_evidence(earlier->second->points[index],
                                     after.tails.at(tail)->points[index]);
         });
}

// Diagnoses the tails that have a service history, which rests on other tails' loads and parts.
// `updated` are the twins of the `changed` tails. Other tails that this reaches join both.
void diagnose_used_tails(const TwinContext& context, const FleetRecord& record,
                         std::vector<std::shared_ptr<TailTwin>> updated,
                         std::vector<std::string>& changed, const Interrupt& interrupt,
                         FleetState& state) {
  const auto has_service = [](const auto& twin) { return twin->service != nullptr; };
  if (!state.baseline_usage && std::ranges::none_of(updated, has_service)) {
    return;
  }
  const UsageSample baseline = baseline_usage(*record.model, state.tails);
  const bool has_new_baseline = !state.baseline_usage || *state.baseline_usage != baseline;
  if (has_new_baseline) {
    state.baseline_usage = std::make_shared<UsageSample>(baseline);
  }
  std::set<std::string> linked = PartTracer(state.tails).linked_tails();
  if (const auto before =
          std::exchange(state.linked_tails, std::make_shared<std::set<std::string>>(linked))) {
    linked.insert(before->begin(), before->end());
  }
  const std::set<std::string> own(changed.begin(), changed.end());
  if (std::ranges::none_of(own, [&](const std::string& tail) { return linked.contains(tail); })) {
    linked.clear();
  }
  for (auto& [tail, twin] : state.tails) {
    if (twin->service && !own.contains(tail) && (has_new_baseline || linked.contains(tail))) {
      twin = updated.emplace_back(std::make_shared<TailTwin>(*twin));
      updated.back()->rejudged_at = record.sequence;
      changed.push_back(tail);
    }
  }
  std::erase_if(updated, std::not_fn(has_service));
  for (const auto& twin : updated) {
    twin->baseline_usage = state.baseline_usage;
  }
  const PartTracer tracer(state.tails);
  context.pool->for_each(updated.size(), [&](std::size_t index) {
    interrupt();
    diagnose_tail(context, record, tracer, interrupt, *updated[index]);
  });
}

// `in_memory` holds the changes of all the changed tails, or is empty for the journal to be read.
// If the fleet's baseline moves, every tail is judged again, and joins `changed`.
void update_tails(const TwinContext& context, const FleetRecord& record,
                  std::map<std::string, std::vector<Change>> in_memory,
                  std::vector<std::string>& changed, const Interrupt& interrupt,
                  FleetState& state) {
  std::vector<std::optional<TailUpdate>> updates(changed.size());
  context.pool->for_each(changed.size(), [&](std::size_t index) {
    interrupt();
    const std::string& tail = changed[index];
    const auto known = state.tails.find(tail);
    const TailTwin* before = known != state.tails.end() ? known->second.get() : nullptr;
    updates[index].emplace(context, record, tail, before,
                           before != nullptr && !in_memory.empty()
                               ? std::optional(std::move(in_memory.at(tail)))
                               : std::nullopt);
  });
  FleetState::Baselines baselines;
  for (std::size_t index = 0; index < changed.size(); ++index) {
    baselines[changed[index]] = updates[index].value().baseline();
  }
  const auto before = std::exchange(state.baseline, state.baseline_with(baselines));
  for (const auto& [tail, twin] : state.tails) {
    if (state.baseline == before) {
      break;
    }
    if (!baselines.contains(tail)) {
      changed.push_back(tail);
      updates.emplace_back(std::in_place, context, record, tail, twin.get(), std::vector<Change>());
    }
  }
  std::vector<std::shared_ptr<TailTwin>> updated(changed.size());
  context.pool->for_each(changed.size(), [&](std::size_t index) {
    interrupt();
    updated[index] = updates[index].value().finish(state.baseline, interrupt);
  });
  for (const auto& twin : updated) {
    state.tails[twin->tail] = twin;
  }
  diagnose_used_tails(context, record, std::move(updated), changed, interrupt, state);
}

}  // namespace

std::vector<const TailTwin*> FleetState::in_service() const {
  std::vector<const TailTwin*> flying;
  for (const auto& [tail, twin] : tails) {
    if (!record.tails->at(tail).retired) {
      flying.push_back(twin.get());
    }
  }
  return flying;
}

std::vector<const TailTwin*> FleetState::in_service(
    const google::protobuf::RepeatedPtrField<std::string>& only) const {
  for (int i = 0; i < only.size(); ++i) {
    record.tail(only[i], Field("tails")[i]);
  }
  std::vector<const TailTwin*> flying = in_service();
  if (const std::set<std::string> wanted(only.begin(), only.end()); !wanted.empty()) {
    std::erase_if(flying, [&](const TailTwin* twin) { return !wanted.contains(twin->tail); });
  }
  return flying;
}

const CouplingGroup* FleetState::coupling_group(const std::string& tail, std::size_t point) const {
  const auto found = groups.find({point, record.model->control_points[point].group_of(tail)});
  return found == groups.end() ? nullptr : found->second.get();
}

FleetState FleetState::without(const Identity& inspection, const std::string& holder,
                               std::size_t point, const Interrupt& interrupt) const {
  FleetState hypothetical{.record = record,
                          .tails = tails,
                          .baseline = baseline,
                          .is_hypothetical = true,
                          .usages = usages};
  auto twin = std::make_shared<TailTwin>(*tails.at(inspection.tail));
  auto kept = std::make_shared<std::vector<PointFact>>(*twin->point_facts);
  std::erase_if(*kept, [&](const PointFact& fact) { return fact.identity == inspection; });
  twin->point_facts = std::move(kept);
  hypothetical.tails[inspection.tail] = twin;
  if (holder != inspection.tail) {
    hypothetical.tails[holder] = twin = std::make_shared<TailTwin>(*tails.at(holder));
  }
  diagnose_without(inspection, point, PartTracer(hypothetical.tails), interrupt, *twin);
  regroup(point, hypothetical);
  return hypothetical;
}

Usage FleetState::usage(std::size_t point) const {
  const std::lock_guard lock(usages->mutex);
  // The fleet's mean flight is weighted as one flight of this tail, whose own mean may differ from
  // it by that much however many flights the others have.
  const auto [fleet_wide, is_new] = usages->fleet_wide.try_emplace(point, Usage{.evidence = 1});
  for (auto tail = tails.begin(); is_new && tail != tails.end(); ++tail) {
    fleet_wide->second.totals += tail->second->usage(point).totals;
    if (const EstimatedLoads logged = tail->second->logged_usage(point);
        logged.totals.flights > 0) {
      fleet_wide->second.totals += logged.totals;
    }
  }
  if (const auto& defined = record.model->usage.baseline; defined && !fleet_wide->second.known()) {
    fleet_wide->second.totals = defined->loads[point];
  }
  return fleet_wide->second;
}

double FleetState::flight_hours() const {
  const std::lock_guard lock(usages->mutex);
  if (!usages->flight_hours) {
    FlightTimes all;
    bool has_flown = false;
    for (const auto& [tail, twin] : tails) {
      all += twin->current_times();
      has_flown = has_flown || twin->loads.history.last_flight() > 0;
    }
    const auto& defined = record.model->usage.baseline;
    usages->flight_hours = all.timed_flights == 0 && !has_flown && defined
                               ? defined->flight_hours()
                               : all.hours / all.timed_flights;
  }
  return *usages->flight_hours;
}

std::int64_t FleetState::usual_last_flight_time() const {
  const std::lock_guard lock(usages->mutex);
  if (!usages->last_flight_time) {
    std::vector<std::int64_t> times;
    for (const TailTwin* twin : in_service()) {
      if (const auto last = twin->current_times().last) {
        times.push_back(last->seconds);
      }
    }
    std::ranges::sort(times);
    usages->last_flight_time = times.empty() ? INT64_MIN : times[times.size() / 2];
  }
  return *usages->last_flight_time;
}

std::shared_ptr<const Baseline> FleetState::baseline_with(const Baselines& changed) const {
  const auto is_as_before = [&](const auto& entry) {
    const auto twin = tails.find(entry.first);
    return twin != tails.end() && twin->second->loads.screening.baseline().get() == entry.second;
  };
  if (baseline && std::ranges::all_of(changed, is_as_before)) {
    return baseline;
  }
  std::vector<const Baseline*> all;
  for (const auto& [tail, own] : changed) {
    all.push_back(own);
  }
  for (const auto& [tail, twin] : tails) {
    if (!changed.contains(tail)) {
      all.push_back(twin->loads.screening.baseline().get());
    }
  }
  Baseline now = fleet_baseline(all);
  return baseline && now == *baseline ? baseline : std::make_shared<Baseline>(std::move(now));
}

std::shared_ptr<const FleetState> advance_fleet(const TwinContext& context,
                                                const FleetRecord& record, const FleetState* before,
                                                std::vector<Change> fresh,
                                                const Interrupt& interrupt) {
  const bool continues = before != nullptr && before->record.model == record.model;
  auto state = continues ? std::make_shared<FleetState>(*before) : std::make_shared<FleetState>();
  state->record = record;
  state->usages = std::make_shared<FleetState::Usages>();
  if (!continues) {
    state->last_fleetwide_change = record.sequence;
  }

  std::map<std::string, std::vector<Change>> by_tail;
  std::vector<std::string> changed;
  if (continues && std::ssize(fresh) == record.sequence - before->record.sequence) {
    for (Change& change : fresh) {
      by_tail[change.identity.tail].push_back(std::move(change));
    }
    by_tail.erase("");
    for (const auto& [tail, changes] : by_tail) {
      changed.push_back(tail);
    }
  } else {
    changed = continues ? context.journal->changed_tails(record.id, before->record.sequence,
                                                         record.sequence)
                        : all_tails(record);
  }
  update_tails(context, record, std::move(by_tail), changed, interrupt, *state);
  for (std::size_t index = 0; index < record.model->control_points.size(); ++index) {
    if (!continues || has_new_evidence(*before, *state, changed, index)) {
      regroup(index, *state);
    }
  }
  return state;
}

}  // namespace fleettwin
