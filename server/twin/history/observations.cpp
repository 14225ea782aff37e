#include "server/twin/history/observations.h"

#include <algorithm>
#include <map>

#include <ranges>
#include "models/inference/repeats.h"

namespace fleettwin {
namespace {

using Assessment = v1::ControlPointTwin::Assessment;

// One fact, with what it alone tells the filter.
struct Told {
  const std::string& method() const { return fact->as<v1::Inspection>().method(); }

  // Ascends to the worst finding.
  auto gravity() const {
    const auto& found = fact->as<v1::Inspection>();
    return std::tuple(alone.has_crack(), found.crack_size(), found.sd());
  }

  const PointFact* fact;
  Observation alone;
  // What fills the gaps up to it. It is unknown unless the loads are known.
  Usage usage;
  PartRecord::Use use = Assessment::USED;
  bool is_left_out = false;
};

std::vector<Told> tell(const TailTwin& twin, std::size_t index, std::span<const PointFact> facts) {
  const ControlPoint& point = twin.fleet->control_points[index];
  const bool has_estimates = twin.can_estimate(index);
  std::vector<Told> all;
  LoadTotals recorded;
  std::uint32_t summed = 0;
  std::uint32_t numbered = 0;
  for (const PointFact& fact : facts) {
    if (!fact.rules->concerns(fact.identity, point)) {
      continue;
    }
    numbered += twin.numbered_flights(all.empty() ? 0 : all.back().fact->age, fact.age);
    if (const std::uint32_t number = twin.number_at(fact.age); number > summed) {
      recorded += twin.loads.history.between(index, std::exchange(summed, number), number);
    }
    Told& told = all.emplace_back(
        Told{&fact, {.after_flight = fact.age, .finding = Finding::kNotInspected}});
    fact.rules->observe(fact, *twin.fleet, point, told.alone);
    told.alone.is_quarantined = twin.is_quarantined(fact);
    Usage usage = twin.usage_of(index, recorded, summed);
    told.alone.loads_known = has_estimates && can_fill(usage, numbered);
    told.usage = told.alone.loads_known ? std::move(usage) : Usage{};

    const bool is_nothing = told.alone.finding == Finding::kNothing;
    if (told.alone.is_quarantined) {
      told.use = Assessment::QUARANTINED;
    } else if (is_nothing && !told.alone.loads_known) {
      told.use = Assessment::NO_LOADS;
    }
    told.is_left_out = fact.identity.kind == FactKind::kPartChange ||
                       (told.use != Assessment::USED && !told.alone.has_crack());
  }
  return all;
}

void leave_out(Told& told) {
  told.use = Assessment::REPEATED;
  told.is_left_out = true;
}

// From the last on, so that it is always the latest look that counts.
void leave_out_repeats(const TailTwin& twin, std::size_t index, std::span<Told> all) {
  const DamageModel& model = twin.fleet->control_points[index].model();
  std::map<std::string_view, Told*> next_by_method;
  for (Told& told : std::views::reverse(all)) {
    if (told.use != Assessment::USED || !told.alone.is_inspection()) {
      if (told.alone.renewal != Renewal::kNone && !told.is_left_out) {
        next_by_method.clear();
      }
      continue;
    }
    Told*& next = next_by_method[told.method()];
    if (next != nullptr && next->fact->age == told.fact->age) {
      const bool is_worse = told.gravity() > next->gravity();
      leave_out(is_worse ? *next : told);
      next = is_worse ? &told : next;
    } else if (next != nullptr && !next->alone.has_crack() && !told.alone.has_crack() &&
               is_repeat_after(twin.interval(index, told.fact->age, next->fact->age, next->usage),
                               model, *next->alone.method)) {
      leave_out(told);
    } else {
      next = &told;
    }
  }
}

// Whether the method found nothing on the part before its fitting, too lately for another chance.
bool was_clear_before_fitting(const Told& told, const TracedPart& part, const DamageModel& model) {
  for (std::size_t step = part.observations.size(); step-- > 0;) {
    const Observation& earlier = part.observations[step];
    const PointFact* inspection = part.life.inspection_at(step);
    if (earlier.renewal != Renewal::kNone) {
      return false;
    }
    if (inspection != nullptr && inspection->as<v1::Inspection>().method() == told.method()) {
      return !earlier.has_crack();
    }
    if (!is_repeat_after(earlier.interval, model, *told.alone.method)) {
      return false;
    }
  }
  return false;
}

// A part is often inspected as it comes off one tail, and again on the next. The first stands.
void leave_out_repeats_of_earlier(const TailTwin& twin, std::size_t index, const TracedPart& part,
                                  std::span<Told> all) {
  const DamageModel& model = twin.fleet->control_points[index].model();
  for (Told& told : all) {
    if (told.is_left_out) {
      continue;
    }
    if (told.alone.renewal != Renewal::kNone) {
      return;
    }
    if (told.alone.finding == Finding::kNothing && was_clear_before_fitting(told, part, model) &&
        is_repeat_after(twin.interval(index, part.life.fitted_at, told.fact->age, told.usage),
                        model, *told.alone.method)) {
      leave_out(told);
    }
  }
}

}  // namespace

Observation& append(Observation observation, std::vector<Observation>& observations) {
  if (!observations.empty()) {
    const Observation& last = observations.back();
    observation.ordinal = last.after_flight == observation.after_flight ? last.ordinal + 1 : 0;
    observation.interval.are_doubts_drawn =
        last.interval.are_doubts_drawn || has_any(last.interval.doubts);
  }
  return observations.emplace_back(std::move(observation));
}

void add_observations(const TailTwin& twin, std::size_t index, std::span<const PointFact> facts,
                      TracedPart& part) {
  std::vector<Told> all = tell(twin, index, facts);
  leave_out_repeats(twin, index, all);
  leave_out_repeats_of_earlier(twin, index, part, all);

  std::vector<Observation>& observations = part.observations;
  const std::size_t inherited = observations.size();
  for (Told& told : all) {
    const PointFact& fact = *told.fact;
    const Observation* last = observations.empty() ? nullptr : &observations.back();
    if (told.is_left_out) {
      // It is only listed.
    } else if (observations.size() > inherited && last->after_flight == fact.age &&
               last->renewal == Renewal::kNone &&
               !(last->is_inspection() && told.alone.is_inspection())) {
      Observation& shared = observations.back();
      fact.rules->observe(fact, *twin.fleet, twin.fleet->control_points[index], shared);
      shared.is_quarantined = shared.is_quarantined || told.alone.is_quarantined;
    } else {
      told.alone.interval =
          twin.interval(index, last == nullptr ? 0 : last->after_flight, fact.age, told.usage);
      append(std::move(told.alone), observations);
    }
    if (fact.identity.kind != FactKind::kReading) {
      part.life.records.push_back(
          {fact, told.use, told.is_left_out ? std::nullopt : std::optional(observations.size() - 1),
           fact.age});
    }
  }
}

}  // namespace fleettwin
