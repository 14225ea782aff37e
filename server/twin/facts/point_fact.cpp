#include "server/twin/facts/point_fact.h"

#include <fmt/core.h>

#include <algorithm>

#include "proto/suggestion.h"
#include "server/twin/facts/kinds/table.h"

namespace fleettwin {

bool PointFact::is_quarantined(const FleetModel& model, std::uint32_t last_recorded) const {
  return !rules->is_released(*this) && !rules->doubts(*this, model, last_recorded).empty();
}

void PointRules::check_definition(const JournalReader& journal, const FleetRecord& fleet,
                                  const FleetModel& changed) const {
  for (const PointFact& fact : read(journal, fleet, std::nullopt, false)) {
    const auto point =
        std::ranges::find(changed.control_points, fact.identity.control_point, &ControlPoint::name);
    if (point == changed.control_points.end()) {
      refuse_definition(fact, "be removed with");
    }
    check_still_valid(fact, changed, *point);
  }
}

void PointRules::refuse_definition(const PointFact& fact, std::string_view outcome) const {
  Field("definition.control_points")
      .refuse(fmt::format("{} would {} its {} of tail {} after flight {}; withdraw that first",
                          quote(fact.identity.control_point), outcome, noun,
                          quote(fact.identity.tail), fact.identity.flight),
              Code::kFailedPrecondition);
}

Fact PointRules::latest(const JournalReader& journal, FleetId fleet, const Identity& identity,
                        const Field& field) const {
  const std::vector<Fact> versions = journal.versions(fleet, identity);
  if (versions.empty()) {
    field.refuse(fmt::format("tail {} has no {} of {} after flight {}", quote(identity.tail), noun,
                             quote(identity.control_point), identity.flight),
                 Code::kNotFound);
  }
  return versions.back();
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
