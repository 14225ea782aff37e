#include "server/rpc/calls.h"

#include <fmt/core.h>

#include "server/rpc/paging.h"
#include "server/twin/answers/estimate.h"
#include "server/twin/answers/explanation.h"
#include "server/twin/answers/life_answer.h"
#include "server/twin/answers/sensitivity_answer.h"
#include "server/twin/answers/twin_answer.h"
#include "server/twin/backtest/backtest.h"
#include "server/twin/facts/fleet_facts.h"
#include "server/twin/facts/maintenance_facts.h"
#include "server/twin/risk/plan.h"
#include "server/twin/risk/risk_answer.h"

namespace fleettwin {
namespace {

using google::protobuf::RepeatedPtrField;

template <class Request, class Work>
v1::Receipt record(Ledger& ledger, const Request& request, const RepeatedPtrField<Work>& all,
                   const Field& field) {
  field.require(!all.empty());
  const auto offer = [&](Draft& draft) {
    for (int i = 0; i < all.size(); ++i) {
      Maintenance<Work>::offer(draft, all[i], request.correction(), field[i]);
    }
  };
  return ledger.write(parse_fleet_name(request.parent(), "parent"), request.validate_only(), offer)
      .receipt;
}

template <class Work>
Work withdraw(Ledger& ledger, const std::string& parent, const Work& work, const Field& field) {
  const auto offer = [&](Draft& draft) { Maintenance<Work>::withdraw(draft, work, field); };
  const auto written = ledger.write(parse_fleet_name(parent, "parent"), false, offer);
  return Maintenance<Work>::find(ledger.journal(), written.fleet, work, field);
}

// Returns the next page's token.
template <class Request, class Work>
std::string list(const Ledger& ledger, const Request& request, RepeatedPtrField<Work>& page) {
  const FleetRecord fleet = ledger.fleet(parse_fleet_name(request.parent(), "parent"));
  std::optional<std::string> tail;
  if (!request.tail().empty()) {
    fleet.tail(request.tail(), Field("tail"));
    tail = request.tail();
  }
  // A tab sorts before every character of an ID.
  const auto key_of = [](const Work& work) {
    return fmt::format("{}\t{:010}{}", work.tail(), work.after_flight(), work.control_point());
  };
  return Page(request).fill(
      Maintenance<Work>::read(ledger.journal(), fleet, tail, request.show_withdrawn()), key_of,
      [&](const Work& work) { *page.Add() = work; });
}

}  // namespace

v1::ServerStatus Calls::get_server_status() {
  v1::ServerStatus status;
  status.set_version(FLEETTWIN_VERSION);
  status.set_fleet_count(static_cast<std::uint32_t>(ledger_->fleets().size()));
  status.set_pending_facts(hangar_->twins().pending());
  return status;
}

v1::ApplyFleetResponse Calls::apply_fleet(const v1::ApplyFleetRequest& request) {
  return ledger_->apply(request);
}

v1::Fleet Calls::get_fleet(const v1::GetFleetRequest& request) {
  return ledger_->fleet(parse_fleet_name(request.name(), "name")).describe();
}

v1::ListFleetsResponse Calls::list_fleets(const v1::ListFleetsRequest& request) {
  v1::ListFleetsResponse response;
  response.set_next_page_token(Page(request).fill(
      ledger_->fleets(), [](const FleetRecord& fleet) { return fleet.name(); },
      [&](const FleetRecord& fleet) { *response.add_fleets() = fleet.describe(); }));
  return response;
}

void Calls::delete_fleet(const v1::DeleteFleetRequest& request) {
  ledger_->erase(parse_fleet_name(request.name(), "name"), request.force());
}

v1::AddTailsResponse Calls::add_tails(const v1::AddTailsRequest& request) {
  const Field field("tails");
  field.require(!request.tails().empty());
  const std::vector<std::string> tails(request.tails().begin(), request.tails().end());
  const auto offer = [&](Draft& draft) { offer_tails(draft, tails, request.reinstate(), field); };
  v1::AddTailsResponse response;
  *response.mutable_receipt() =
      ledger_->write(parse_fleet_name(request.parent(), "parent"), false, offer).receipt;
  return response;
}

v1::Tail Calls::retire_tail(const v1::RetireTailRequest& request) {
  const TailId id = parse_tail_name(request.name(), "name");
  const auto offer = [&](Draft& draft) { offer_retirement(draft, id.tail, Field("name")); };
  return ledger_->write(id.fleet, false, offer).fleet.describe_tail(id.tail, ledger_->journal());
}

v1::Tail Calls::get_tail(const v1::GetTailRequest& request) {
  const TailId id = parse_tail_name(request.name(), "name");
  return ledger_->fleet(id.fleet).describe_tail(id.tail, ledger_->journal());
}

v1::ListTailsResponse Calls::list_tails(const v1::ListTailsRequest& request) {
  const FleetRecord fleet = ledger_->fleet(parse_fleet_name(request.parent(), "parent"));
  v1::ListTailsResponse response;
  response.set_next_page_token(Page(request).fill(
      *fleet.tails, [](const auto& tail) { return tail.first; },
      [&](const auto& tail) {
        *response.add_tails() = fleet.describe_tail(tail.first, ledger_->journal());
      }));
  return response;
}

v1::RecordInspectionsResponse Calls::record_inspections(
    const v1::RecordInspectionsRequest& request) {
  v1::RecordInspectionsResponse response;
  *response.mutable_receipt() =
      record(*ledger_, request, request.inspections(), Field("inspections"));
  return response;
}

v1::Inspection Calls::correct_inspection(const v1::CorrectInspectionRequest& request) {
  const Field field("inspection");
  const auto offer = [&](Draft& draft) {
    Inspections::find(draft.journal(), draft.record(), request.inspection(), field);
    Inspections::offer(draft, request.inspection(), true, field);
  };
  const auto written = ledger_->write(parse_fleet_name(request.parent(), "parent"), false, offer);
  return Inspections::find(ledger_->journal(), written.fleet, request.inspection(), field);
}

v1::Inspection Calls::withdraw_inspection(const v1::WithdrawInspectionRequest& request) {
  return withdraw(*ledger_, request.parent(), request.inspection(), Field("inspection"));
}

v1::ListInspectionsResponse Calls::list_inspections(const v1::ListInspectionsRequest& request) {
  v1::ListInspectionsResponse response;
  response.set_next_page_token(list(*ledger_, request, *response.mutable_inspections()));
  return response;
}

v1::RecordRepairsResponse Calls::record_repairs(const v1::RecordRepairsRequest& request) {
  v1::RecordRepairsResponse response;
  *response.mutable_receipt() = record(*ledger_, request, request.repairs(), Field("repairs"));
  return response;
}

v1::Repair Calls::withdraw_repair(const v1::WithdrawRepairRequest& request) {
  return withdraw(*ledger_, request.parent(), request.repair(), Field("repair"));
}

v1::ListRepairsResponse Calls::list_repairs(const v1::ListRepairsRequest& request) {
  v1::ListRepairsResponse response;
  response.set_next_page_token(list(*ledger_, request, *response.mutable_repairs()));
  return response;
}

v1::RecordReadingsResponse Calls::record_readings(const v1::RecordReadingsRequest& request) {
  v1::RecordReadingsResponse response;
  *response.mutable_receipt() = record(*ledger_, request, request.readings(), Field("readings"));
  return response;
}

v1::Reading Calls::withdraw_reading(const v1::WithdrawReadingRequest& request) {
  return withdraw(*ledger_, request.parent(), request.reading(), Field("reading"));
}

v1::ListReadingsResponse Calls::list_readings(const v1::ListReadingsRequest& request) {
  v1::ListReadingsResponse response;
  response.set_next_page_token(list(*ledger_, request, *response.mutable_readings()));
  return response;
}

std::shared_ptr<const FleetState> Calls::state_with(const TailId& id, bool allow_stale,
                                                    const Interrupt& interrupt) {
  auto fleet = hangar_->fleet_state(id.fleet, allow_stale, interrupt);
  if (!fleet->tails.contains(id.tail)) {
    fleet = hangar_->fleet_state(id.fleet, false, interrupt);
    fleet->record.tail(id.tail, Field("name"));
  }
  return fleet;
}

v1::Twin Calls::get_twin(const v1::GetTwinRequest& request, const Interrupt& interrupt) {
  const TailId id = parse_tail_name(request.name(), "name");
  const std::vector<double> levels = read_levels(request.quantiles(), Field("quantiles"));
  const auto fleet = state_with(id, request.allow_stale(), interrupt);
  return hangar_->inquire(interrupt, [&](const Workshop& /*workshop*/) {
    return answer_twin(*fleet, *fleet->tails.at(id.tail), levels, interrupt);
  });
}

v1::RemainingLife Calls::get_remaining_life(const v1::GetRemainingLifeRequest& request,
                                            const Interrupt& interrupt) {
  const TailId id = parse_tail_name(request.name(), "name");
  const auto fleet = state_with(id, request.options().allow_stale(), interrupt);
  return answer_life(*fleet, *fleet->tails.at(id.tail), {request.options(), *fleet->record.model},
                     interrupt);
}

v1::ListRemainingLivesResponse Calls::list_remaining_lives(
    const v1::ListRemainingLivesRequest& request, const Interrupt& interrupt) {
  return rankings_.list(request, interrupt);
}

v1::Risk Calls::get_risk(const v1::GetRiskRequest& request, const Interrupt& interrupt) {
  const TailId id = parse_tail_name(request.name(), "name");
  const auto fleet = state_with(id, request.options().allow_stale(), interrupt);
  return hangar_->inquire(interrupt, [&](const Workshop& workshop) {
    return answer_risk(*fleet, *fleet->tails.at(id.tail), request, workshop, interrupt);
  });
}

v1::FleetRisk Calls::get_fleet_risk(const v1::GetFleetRiskRequest& request,
                                    const Interrupt& interrupt) {
  const auto fleet = hangar_->fleet_state(parse_fleet_name(request.name(), "name"),
                                          request.options().allow_stale(), interrupt);
  return hangar_->inquire(interrupt, [&](const Workshop& workshop) {
    const std::vector<const TailTwin*> tails = fleet->in_service();
    const RiskQuestion question(request.options(), request.schedule(), *fleet, tails, workshop,
                                interrupt);
    return answer_fleet_risk(*fleet, tails, question, workshop, interrupt);
  });
}

v1::InspectionPlan Calls::plan_inspections(const v1::PlanInspectionsRequest& request,
                                           const Interrupt& interrupt) {
  const auto fleet = hangar_->fleet_state(parse_fleet_name(request.name(), "name"),
                                          request.options().allow_stale(), interrupt);
  return hangar_->inquire(interrupt, [&](const Workshop& workshop) {
    return fleettwin::plan_inspections(*fleet, request, workshop, interrupt);
  });
}

v1::Explanation Calls::explain_life(const v1::ExplainLifeRequest& request,
                                    const Interrupt& interrupt) {
  const TailId id = parse_tail_name(request.name(), "name");
  const auto fleet = state_with(id, request.options().allow_stale(), interrupt);
  return hangar_->inquire(interrupt, [&](const Workshop& workshop) {
    return fleettwin::explain_life(*fleet, *fleet->tails.at(id.tail), request, *workshop.pool,
                                   interrupt);
  });
}

v1::Sensitivity Calls::get_sensitivity(const v1::GetSensitivityRequest& request,
                                       const Interrupt& interrupt) {
  const auto fleet =
      hangar_->fleet_state(parse_fleet_name(request.name(), "name"), false, interrupt);
  return hangar_->inquire(interrupt, [&](const Workshop& /*workshop*/) {
    return answer_sensitivity(*fleet, request, interrupt);
  });
}

v1::BacktestFleetResponse Calls::backtest_fleet(const v1::BacktestFleetRequest& request,
                                                const Interrupt& interrupt) {
  const auto fleet =
      hangar_->fleet_state(parse_fleet_name(request.name(), "name"), false, interrupt);
  return hangar_->inquire(interrupt, [&](const Workshop& workshop) {
    return backtest(*fleet, request, workshop, interrupt);
  });
}

void Calls::watch_fleet(const v1::WatchFleetRequest& request, const Interrupt& interrupt,
                        const std::function<bool(const v1::WatchFleetResponse&)>& send) {
  const FleetRecord record = ledger_->fleet(parse_fleet_name(request.name(), "name"));
  // A number that the fleet has not reached comes from an earlier fleet of this name.
  const bool is_ours = request.after_sequence() <= static_cast<std::uint64_t>(record.sequence);
  Sequence seen = is_ours ? static_cast<Sequence>(request.after_sequence()) : 0;
  Sequence wanted = record.sequence;
  while (true) {
    // The state is let go before the write, which a slow reader can hold up for long.
    const auto changes = answer_changes(*hangar_->twins().await(record, wanted, interrupt), seen);
    if (!send(changes)) {
      return;
    }
    seen = static_cast<Sequence>(changes.sequence());
    wanted = seen + 1;
  }
}

}  // namespace fleettwin
