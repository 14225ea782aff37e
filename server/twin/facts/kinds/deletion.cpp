// The record that a fleet was deleted. The journal writes it as it erases: see deletion_notice().

#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

class DeletionRules final : public FactRules {
 public:
  DeletionRules()
      : FactRules({FactKind::kDeletion, v1::Fact::DELETED_FLEET, v1::Fact::kDeletedFleet,
                   "deleted_fleet", FactScope::kServer}) {}

  void export_body(const Fact& stored, v1::Fact& exported) const override {
    exported.set_deleted_fleet(stored.identity.tail);
  }
};

}  // namespace

const FactRules& deletion_rules() {
  static const DeletionRules rules;
  return rules;
}

}  // namespace fleettwin
