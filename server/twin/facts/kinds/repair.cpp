// A repair or a replacement, after which the damage starts afresh.

#include <fmt/core.h>

#include "models/inference/evidence.h"
#include "proto/suggestion.h"
#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

class RepairRules final : public WorkRules<v1::Repair> {
 public:
  RepairRules()
      : WorkRules({FactKind::kRepair, v1::Fact::REPAIR, v1::Fact::kRepair, "repair",
                   FactScope::kControlPoint}) {}

  void observe(const PointFact& fact, const FleetModel& /*model*/, const ControlPoint& /*point*/,
               Observation& observation) const override {
    const bool is_replacement = fact.as<v1::Repair>().kind() == v1::Repair::REPLACEMENT;
    observation.renewal = is_replacement ? Renewal::kReplacement : Renewal::kRepair;
  }

  bool renews() const override { return true; }

 private:
  v1::Repair checked_work(const v1::Repair& given, const FleetModel& /*model*/,
                          const ControlPoint& point, const Field& field) const override {
    if (point.model().capabilities().renewal == nullptr) {
      field.refuse(fmt::format("the model of {} has no repairs or replacements", quote(point.name)),
                   Code::kFailedPrecondition);
    }
    if (!v1::Repair::Kind_IsValid(given.kind())) {
      (field / "kind").refuse("is not a kind that this server knows");
    }
    v1::Repair body;
    body.set_kind(given.kind() == v1::Repair::REPLACEMENT ? given.kind() : v1::Repair::REPAIR);
    return body;
  }

  void check_still_valid(const PointFact& fact, const FleetModel& /*changed*/,
                         const ControlPoint& point) const override {
    if (point.model().capabilities().renewal == nullptr) {
      refuse_definition(fact, "have no use for");
    }
  }
};

}  // namespace

const WorkRules<v1::Repair>& repair_rules() {
  static const RepairRules rules;
  return rules;
}

}  // namespace fleettwin
