#pragma once

// The one table of the kinds of fact.

#include <algorithm>
#include <array>
#include <span>

#include "server/twin/facts/work_rules.h"

namespace fleettwin {

const FactRules& definition_rules();
const FactRules& tail_rules();
const FactRules& flight_rules();
const WorkRules<v1::Inspection>& inspection_rules();
const WorkRules<v1::Repair>& repair_rules();
const WorkRules<v1::PartChange>& part_change_rules();
const TypedPointRules<v1::Reading>& reading_rules();
const FactRules& review_rules();
const FactRules& prior_service_rules();
const FactRules& logbook_rules();
const FactRules& token_rules();
const FactRules& deletion_rules();

/// Every kind. The order decides only which of several refusals a new definition gets.
inline std::span<const FactRules* const> fact_kinds() {
  static const auto kinds = std::to_array<const FactRules*>(
      {&definition_rules(), &tail_rules(), &flight_rules(), &inspection_rules(), &repair_rules(),
       &reading_rules(), &part_change_rules(), &review_rules(), &prior_service_rules(),
       &logbook_rules(), &token_rules(), &deletion_rules()});
  return kinds;
}

/// The kind whose `trait` has that value, or null. A journal that is shared with newer servers may
/// hold kinds that this one does not know.
template <class Value>
const FactRules* find_rules(Value FactTraits::* trait, Value value) {
  const auto found = std::ranges::find(fact_kinds(), value, trait);
  return found == fact_kinds().end() ? nullptr : *found;
}

/// Null unless that is a kind of point fact.
inline const PointRules* find_point_rules(FactKind kind) {
  return dynamic_cast<const PointRules*>(find_rules(&FactTraits::kind, kind));
}

inline bool has_measurements(const JournalReader& journal, FleetId fleet) {
  return std::ranges::any_of(fact_kinds(), [&](const FactRules* rules) {
    return rules->is_measurement() && journal.has_any(fleet, rules->kind);
  });
}

}  // namespace fleettwin
