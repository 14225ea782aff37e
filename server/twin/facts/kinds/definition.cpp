#include "server/twin/facts/kinds/definition.h"

#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

class DefinitionRules final : public FactRules {
 public:
  DefinitionRules()
      : FactRules({FactKind::kDefinition, v1::Fact::DEFINITION, v1::Fact::kDefinition, "definition",
                   FactScope::kFleet}) {}

  void export_body(const Fact& stored, v1::Fact& exported) const override {
    *exported.mutable_definition() = parse_body<v1::FleetDefinition>(stored);
  }

  void import_body(WriteBatch& batch, const v1::Fact& exported,
                   const Field& /*field*/) const override {
    offer_definition(batch, std::make_shared<FleetModel>(exported.definition()));
  }

  void check_definition(const JournalReader& journal, const FleetRecord& fleet,
                        const FleetModel& changed) const override {
    if (changed.definition.units() != fleet.model->definition.units() &&
        has_measurements(journal, fleet.id)) {
      Field("definition.units")
          .refuse("cannot change, as the fleet's flights and inspections are in the old units",
                  Code::kFailedPrecondition);
    }
  }
};

}  // namespace

const FactRules& definition_rules() {
  static const DefinitionRules rules;
  return rules;
}

bool offer_definition(WriteBatch& batch, std::shared_ptr<const FleetModel> model) {
  FleetRecord& fleet = batch.record();
  if (!batch.offer({FactKind::kDefinition}, model->definition.SerializeAsString(), true,
                   Field("definition"))) {
    return false;
  }
  if (fleet.model) {
    for (const FactRules* rules : fact_kinds()) {
      rules->check_definition(batch.journal(), fleet, *model);
    }
  }
  fleet.model = std::move(model);
  return true;
}

}  // namespace fleettwin
