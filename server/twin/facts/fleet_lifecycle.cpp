#include "server/twin/facts/fleet_lifecycle.h"

#include <spdlog/spdlog.h>

#include "proto/suggestion.h"
#include "server/twin/definition/plausibility.h"
#include "server/twin/facts/definition_change.h"
#include "server/twin/facts/kinds/definition.h"
#include "server/twin/facts/kinds/table.h"
#include "server/twin/facts/kinds/tail.h"

namespace fleettwin {
namespace {

void check_group_members(const FleetRecord& fleet) {
  const auto& groups = fleet.model->definition.groups();
  for (int group = 0; group < groups.size(); ++group) {
    for (int i = 0; i < groups[group].tails_size(); ++i) {
      fleet.tail(groups[group].tails(i), (Field("definition.groups")[group] / "tails")[i]);
    }
  }
}

// Such as "flights, inspections or repairs".
std::string measurement_nouns() {
  std::string nouns;
  for (const FactRules* rules : fact_kinds()) {
    if (rules->is_measurement()) {
      nouns += fmt::format("{}{}s", nouns.empty() ? "" : ", ", rules->noun);
    }
  }
  return nouns.replace(nouns.rfind(','), 1, " or");
}

}  // namespace

v1::ApplyFleetResponse apply_fleet(JournalWriter& writer, const v1::ApplyFleetRequest& request,
                                   const std::string& recorded_by) {
  Field("definition").require(request.has_definition());
  const auto model = std::make_shared<FleetModel>(request.definition());
  const std::vector<std::string> tails(request.definition().tails().begin(),
                                       request.definition().tails().end());

  v1::Plausibility plausibility = plausibility_of(*model);
  v1::ApplyFleetResponse response;
  const auto offer = [&](WriteBatch& batch) {
    const FleetRecord before = batch.record();
    response.Clear();
    response.set_effect(v1::ApplyFleetResponse::UNCHANGED);
    if (offer_definition(batch, model)) {
      response.set_effect(before.model ? v1::ApplyFleetResponse::CHANGED
                                       : v1::ApplyFleetResponse::CREATED);
      if (before.model) {
        describe_change(batch.journal(), before, *model, response);
      }
    }
    for (const std::string& tail : offer_tails(batch, tails, false, Field("definition.tails"))) {
      response.add_added_tails(tail);
    }
    check_group_members(batch.record());
  };
  const std::string& name = model->definition.name();
  *response.mutable_fleet() =
      writer.write_alone(name, request.validate_only(), offer, recorded_by).fleet.describe();
  *response.mutable_plausibility() = std::move(plausibility);
  if (!request.validate_only()) {
    spdlog::info("fleet {} applied by {}: {}, with {} new tails", quote(name), recorded_by,
                 v1::ApplyFleetResponse::Effect_Name(response.effect()),
                 response.added_tails_size());
  }
  return response;
}

void delete_fleet(JournalWriter& writer, const std::string& name, bool force,
                  const std::string& recorded_by) {
  const auto check = [&](const FleetRecord& fleet) {
    if (!force && has_measurements(writer.catalog().journal(), fleet.id)) {
      throw Error(Code::kFailedPrecondition,
                  fmt::format("fleet {} has {}; use force to delete them for good", quote(name),
                              measurement_nouns()));
    }
  };
  writer.erase(name, check, recorded_by);
  spdlog::info("fleet {} deleted by {}", quote(name), recorded_by);
}

}  // namespace fleettwin
