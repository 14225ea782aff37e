#include "server/twin/state/fleet_state.h"

#include <set>
#include <utility>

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
    if (!twin->points[index].posterior->steps.empty()) {
      auto& members = groups[model.control_points[index].group_of(tail)].members;
      members.push_back(member_of(twin, index));
      tails[members.back().key] = tail;
      if (model.control_points[index].coupling.method == CouplingMethod::kFleet) {
        members.back().flights = nullptr;  // It would keep this twin alive.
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

// The pairwise method also reads its senders' flights.
bool has_new_evidence(const FleetState& before, const FleetState& after,
                      std::span<const std::string> changed, std::size_t index) {
  const bool reads_flights =
      after.record.model->control_points[index].coupling.method == CouplingMethod::kPairwise;
  return reads_flights || std::ranges::any_of(changed, [&](const std::string& tail) {
           const auto earlier = before.tails.find(tail);
           return earlier == before.tails.end() ||
                  earlier->second->points[index].posterior !=
                      after.tails.at(tail)->points[index].posterior;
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
  for (const std::string& tail : changed) {
    state.tails.try_emplace(tail);
  }
  context.pool->for_each(changed.size(), [&](std::size_t index) {
    interrupt();
    state.tails.at(changed[index]) = updates[index].value().finish(state.baseline, interrupt);
  });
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

FleetState FleetState::without(const std::string& tail, std::size_t point,
                               std::uint32_t after_flight, const Interrupt& interrupt) const {
  const ControlPoint& inspected = record.model->control_points[point];
  auto twin = std::make_shared<TailTwin>(*tails.at(tail));
  auto kept = std::make_shared<std::vector<PointFact>>(*twin->point_facts);
  const Identity withdrawn{FactKind::kInspection, tail, after_flight, inspected.name};
  std::erase_if(*kept, [&](const PointFact& fact) { return fact.identity == withdrawn; });
  twin->point_facts = std::move(kept);
  twin->set_point(point,
                  diagnose_hypothetically(inspected, record.model->stream_key(tail, inspected),
                                          twin->observations(point), interrupt),
                  record.sequence);
  FleetState hypothetical{.record = record,
                          .tails = tails,
                          .baseline = baseline,
                          .is_hypothetical = true,
                          .usages = usages};
  hypothetical.tails[tail] = std::move(twin);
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
  }
  return fleet_wide->second;
}

std::int64_t FleetState::usual_last_flight_time() const {
  const std::lock_guard lock(usages->mutex);
  if (!usages->last_flight_time) {
    std::vector<std::int64_t> times;
    for (const TailTwin* twin : in_service()) {
      if (const auto last = twin->times().last) {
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
