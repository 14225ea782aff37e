// The calls that write and list a fleet's records.

#include <fmt/core.h>

#include "proto/cluster.h"
#include "server/rpc/calls.h"
#include "server/rpc/paging.h"
#include "server/twin/facts/fleet_facts.h"
#include "server/twin/facts/maintenance_facts.h"

namespace fleettwin {
namespace {

using google::protobuf::RepeatedPtrField;

template <class Request, class Work>
v1::Receipt record(Ledger& ledger, const Request& request, const RepeatedPtrField<Work>& all,
                   const Field& field, const Caller& caller) {
  field.require(!all.empty());
  const auto offer = [&](Draft& draft) {
    for (int i = 0; i < all.size(); ++i) {
      Maintenance<Work>::offer(draft, all[i], request.correction(), field[i]);
    }
  };
  return ledger
      .write(parse_fleet_name(request.parent(), "parent"), request.validate_only(), offer,
             caller.name())
      .receipt;
}

// Returns the work as it stands after `offer`.
template <class Work>
Work revise(Ledger& ledger, const std::string& parent, const Work& work, const Field& field,
            const Caller& caller, const std::function<void(Draft&)>& offer) {
  const auto written =
      ledger.write(parse_fleet_name(parent, "parent"), false, offer, caller.name());
  return Maintenance<Work>::find(ledger.journal(), written.fleet, work, field);
}

template <class Work>
Work withdraw(Ledger& ledger, const std::string& parent, const Work& work, const Field& field,
              const Caller& caller) {
  return revise(ledger, parent, work, field, caller,
                [&](Draft& draft) { Maintenance<Work>::withdraw(draft, work, field); });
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

std::vector<FleetRecord> fleets_of(const Ledger& ledger, const Caller& caller) {
  std::vector<FleetRecord> fleets = ledger.fleets();
  std::erase_if(fleets, [&](const FleetRecord& fleet) { return !caller.may_use(fleet.name()); });
  return fleets;
}

}  // namespace

v1::ServerStatus Calls::get_server_status(const v1::GetServerStatusRequest& /*request*/,
                                          const Caller& caller) {
  v1::ServerStatus status;
  status.set_stale(journal_sync_->catch_up_with_all().has_value());
  status.set_version(FLEETTWIN_VERSION);
  status.set_fleet_count(static_cast<std::uint32_t>(fleets_of(*ledger_, caller).size()));
  status.set_pending_facts(engine_->updaters().pending());
  if (caller.token) {
    *status.mutable_caller() = *caller.token;
  }
  return status;
}

v1::ApplyFleetResponse Calls::apply_fleet(const v1::ApplyFleetRequest& request,
                                          const Caller& caller) {
  return ledger_->apply(request, caller.name());
}

v1::Fleet Calls::get_fleet(const v1::GetFleetRequest& request) {
  return ledger_->fleet(parse_fleet_name(request.name(), "name")).describe();
}

v1::ListFleetsResponse Calls::list_fleets(const v1::ListFleetsRequest& request,
                                          const Caller& caller) {
  const JournalSync::Doubt doubt = journal_sync_->catch_up_with_all();
  v1::ListFleetsResponse response;
  response.set_next_page_token(Page(request).fill(
      fleets_of(*ledger_, caller), [](const FleetRecord& fleet) { return fleet.name(); },
      [&](const FleetRecord& fleet) { *response.add_fleets() = fleet.describe(); }));
  for (const std::string& fleet : journal_sync_->fleets_elsewhere()) {
    if (response.next_page_token().empty() && caller.may_use(fleet)) {
      response.add_fleets_elsewhere(fleet);
    }
  }
  if (doubt) {
    mark_stale(response);
  }
  return response;
}

google::protobuf::Empty Calls::delete_fleet(const v1::DeleteFleetRequest& request,
                                            const Caller& caller) {
  ledger_->erase(parse_fleet_name(request.name(), "name"), request.force(), caller.name());
  return {};
}

v1::AddTailsResponse Calls::add_tails(const v1::AddTailsRequest& request, const Caller& caller) {
  const Field field("tails");
  field.require(!request.tails().empty());
  const std::vector<std::string> tails(request.tails().begin(), request.tails().end());
  const auto offer = [&](Draft& draft) { offer_tails(draft, tails, request.reinstate(), field); };
  v1::AddTailsResponse response;
  *response.mutable_receipt() =
      ledger_->write(parse_fleet_name(request.parent(), "parent"), false, offer, caller.name())
          .receipt;
  return response;
}

v1::Tail Calls::retire_tail(const v1::RetireTailRequest& request, const Caller& caller) {
  const TailId id = parse_tail_name(request.name(), "name");
  const auto offer = [&](Draft& draft) { offer_retirement(draft, id.tail, Field("name")); };
  return ledger_->write(id.fleet, false, offer, caller.name())
      .fleet.describe_tail(id.tail, ledger_->journal());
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

v1::RecordInspectionsResponse Calls::record_inspections(const v1::RecordInspectionsRequest& request,
                                                        const Caller& caller) {
  v1::RecordInspectionsResponse response;
  *response.mutable_receipt() =
      record(*ledger_, request, request.inspections(), Field("inspections"), caller);
  return response;
}

v1::Inspection Calls::correct_inspection(const v1::CorrectInspectionRequest& request,
                                         const Caller& caller) {
  const Field field("inspection");
  const auto offer = [&](Draft& draft) {
    Inspections::find(draft.journal(), draft.record(), request.inspection(), field);
    Inspections::offer(draft, request.inspection(), true, field);
  };
  return revise(*ledger_, request.parent(), request.inspection(), field, caller, offer);
}

v1::Inspection Calls::withdraw_inspection(const v1::WithdrawInspectionRequest& request,
                                          const Caller& caller) {
  return withdraw(*ledger_, request.parent(), request.inspection(), Field("inspection"), caller);
}

v1::ListInspectionsResponse Calls::list_inspections(const v1::ListInspectionsRequest& request) {
  v1::ListInspectionsResponse response;
  response.set_next_page_token(list(*ledger_, request, *response.mutable_inspections()));
  return response;
}

v1::RecordRepairsResponse Calls::record_repairs(const v1::RecordRepairsRequest& request,
                                                const Caller& caller) {
  v1::RecordRepairsResponse response;
  *response.mutable_receipt() =
      record(*ledger_, request, request.repairs(), Field("repairs"), caller);
  return response;
}

v1::Repair Calls::withdraw_repair(const v1::WithdrawRepairRequest& request, const Caller& caller) {
  return withdraw(*ledger_, request.parent(), request.repair(), Field("repair"), caller);
}

v1::ListRepairsResponse Calls::list_repairs(const v1::ListRepairsRequest& request) {
  v1::ListRepairsResponse response;
  response.set_next_page_token(list(*ledger_, request, *response.mutable_repairs()));
  return response;
}

v1::RecordReadingsResponse Calls::record_readings(const v1::RecordReadingsRequest& request,
                                                  const Caller& caller) {
  v1::RecordReadingsResponse response;
  *response.mutable_receipt() =
      record(*ledger_, request, request.readings(), Field("readings"), caller);
  return response;
}

v1::Reading Calls::withdraw_reading(const v1::WithdrawReadingRequest& request,
                                    const Caller& caller) {
  return withdraw(*ledger_, request.parent(), request.reading(), Field("reading"), caller);
}

v1::ListReadingsResponse Calls::list_readings(const v1::ListReadingsRequest& request) {
  v1::ListReadingsResponse response;
  response.set_next_page_token(list(*ledger_, request, *response.mutable_readings()));
  return response;
}

}  // namespace fleettwin
