#include "server/twin/facts/point_fact.h"

#include <fmt/core.h>

#include <algorithm>

#include "proto/suggestion.h"
#include "server/twin/facts/kinds/table.h"

namespace fleettwin {

std::vector<v1::Doubt> PointFact::doubts(const FleetModel& model,
                                         std::uint32_t last_recorded) const {
  std::vector<v1::Doubt> all = rules->doubts(*this, model, last_recorded);
  all.insert(all.end(), place_doubts.begin(), place_doubts.end());
  // It would always seem fresh, to the calendar or to the flights that it moves along with.
  if (place.time && !model.screening.skipped.has(Check::kDate)) {
    const std::int64_t stored = stored_at > 0 ? stored_at : microseconds_now() / 1'000'000;
    if (*place.time > stored + 2 * kOneDay) {
      all.emplace_back().set_kind(v1::Doubt::DATE);
      all.back().set_reason(fmt::format("it is dated {}, but was stored on {}",
                                        date_text(*place.time), date_text(stored)));
    }
  }
  return all;
}

bool PointFact::is_quarantined(const FleetModel& model, std::uint32_t last_recorded) const {
  return !rules->is_released(*this) && !doubts(model, last_recorded).empty();
}

void PointRules::check_definition(const JournalReader& journal, const FleetRecord& fleet,
                                  const FleetModel& changed) const {
  for (const PointFact& fact : read(journal, fleet, std::nullopt, false)) {
    bool is_kept = false;
    for (const ControlPoint& point : changed.control_points) {
      if (concerns(fact.identity, point)) {
        is_kept = true;
        check_still_valid(fact, changed, point);
      }
    }
    if (!is_kept) {
      refuse_definition(fact, "be removed with");
    }
  }
}

void PointRules::refuse_definition(const PointFact& fact, std::string_view outcome) const {
  Field("definition.control_points")
      .refuse(fmt::format("{} would {} its {} of tail {} {}; withdraw that first",
                          quote(fact.identity.control_point), outcome, words(),
                          quote(fact.identity.tail), fact.place.describe()),
              Code::kFailedPrecondition);
}

std::string PointRules::describe_at(const Identity& identity, const Place& place) const {
  return fmt::format("{} of {} on tail {} {}", words(), quote(identity.control_point),
                     quote(identity.tail), place.describe());
}

std::vector<PointFact> point_facts_in_force(const JournalReader& journal, const FleetRecord& fleet,
                                            const std::optional<std::string>& tail) {
  std::vector<PointFact> facts;
  for (const FactRules* rules : fact_kinds()) {
    if (const auto* point = dynamic_cast<const PointRules*>(rules)) {
      std::ranges::move(point->read(journal, fleet, tail, false), std::back_inserter(facts));
    }
  }
  std::ranges::stable_sort(facts, {}, [](const PointFact& fact) { return fact.identity.flight; });
  return facts;
}

}  // namespace fleettwin
