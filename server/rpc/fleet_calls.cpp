// The calls about fleets, their tails and their loads.

#include <google/protobuf/empty.pb.h>

#include "proto/cluster.h"
#include "proto/resource_name.h"
#include "server/rpc/api_service.h"
#include "server/rpc/paging.h"
#include "server/twin/facts/fleet_lifecycle.h"
#include "server/twin/facts/kinds/tail.h"
#include "server/twin/screening/flight_placement.h"

namespace fleettwin {
namespace {

std::vector<FleetRecord> visible_fleets(const ServedCall& call) {
  std::vector<FleetRecord> fleets = call.engine.catalog().fleets();
  std::erase_if(fleets,
                [&](const FleetRecord& fleet) { return !call.caller().may_use(fleet.name()); });
  return fleets;
}

}  // namespace

v1::PlaceFlightsResponse place_flights(const v1::PlaceFlightsRequest& request,
                                       const ServedCall& call) {
  const auto fleet =
      call.engine.fleet_state(parse_fleet_name(request.parent(), "parent"), false, call.interrupt);
  return call.engine.run_query(call.interrupt, [&](const TwinContext& /*context*/) {
    return place_flights(call.engine.writer(), *fleet, request, call.caller().name());
  });
}

void bind_fleet_calls(ApiService& api) {
  api.reads([](const v1::GetServerStatusRequest& /*request*/, const ServedCall& call) {
    v1::ServerStatus status;
    status.set_stale(call.journal_sync.catch_up_with_all().has_value());
    status.set_version(FLEETTWIN_VERSION);
    status.set_fleet_count(static_cast<std::uint32_t>(visible_fleets(call).size()));
    status.set_pending_facts(call.engine.updaters().pending());
    if (call.caller().token) {
      *status.mutable_caller() = *call.caller().token;
    }
    return status;
  });

  api.writes([](const v1::ApplyFleetRequest& request, const ServedCall& call) {
    return apply_fleet(call.engine.writer(), request, call.caller().name());
  });

  api.reads([](const v1::GetFleetRequest& request, const ServedCall& call) {
    return call.engine.catalog().fleet(parse_fleet_name(request.name(), "name")).describe();
  });

  api.reads([](const v1::ListFleetsRequest& request, const ServedCall& call) {
    const bool may_lack_fleets = call.journal_sync.catch_up_with_all().has_value();
    v1::ListFleetsResponse response;
    response.set_next_page_token(Page(request).fill(
        visible_fleets(call), [](const FleetRecord& fleet) { return fleet.name(); },
        [&](const FleetRecord& fleet) { *response.add_fleets() = fleet.describe(); }));
    for (const std::string& fleet : call.journal_sync.fleets_elsewhere()) {
      if (response.next_page_token().empty() && call.caller().may_use(fleet)) {
        response.add_fleets_elsewhere(fleet);
      }
    }
    if (may_lack_fleets) {
      mark_stale(response);
    }
    return response;
  });

  api.writes([](const v1::DeleteFleetRequest& request, const ServedCall& call) {
    delete_fleet(call.engine.writer(), parse_fleet_name(request.name(), "name"), request.force(),
                 call.caller().name());
    return google::protobuf::Empty();
  });

  api.writes([](const v1::AddTailsRequest& request, const ServedCall& call) {
    const Field field("tails");
    field.require(!request.tails().empty());
    const std::vector<std::string> tails(request.tails().begin(), request.tails().end());
    const auto offer = [&](WriteBatch& batch) {
      offer_tails(batch, tails, request.reinstate(), field);
    };
    v1::AddTailsResponse response;
    *response.mutable_receipt() =
        call.write_facts(parse_fleet_name(request.parent(), "parent"), offer).receipt;
    return response;
  });

  api.writes([](const v1::RetireTailRequest& request, const ServedCall& call) {
    const TailId id = parse_tail_name(request.name(), "name");
    const auto offer = [&](WriteBatch& batch) { offer_retirement(batch, id.tail, Field("name")); };
    return call.write_facts(id.fleet, offer).fleet.describe_tail(id.tail, call.journal());
  });

  api.reads([](const v1::GetTailRequest& request, const ServedCall& call) {
    const TailId id = parse_tail_name(request.name(), "name");
    return call.engine.catalog().fleet(id.fleet).describe_tail(id.tail, call.journal());
  });

  api.reads([](const v1::ListTailsRequest& request, const ServedCall& call) {
    const FleetRecord fleet =
        call.engine.catalog().fleet(parse_fleet_name(request.parent(), "parent"));
    v1::ListTailsResponse response;
    response.set_next_page_token(Page(request).fill(
        *fleet.tails, [](const auto& tail) { return tail.first; },
        [&](const auto& tail) {
          *response.add_tails() = fleet.describe_tail(tail.first, call.journal());
        }));
    return response;
  });

  api.writes([](const v1::PlaceFlightsRequest& request, const ServedCall& call) {
    return place_flights(request, call);
  });

  api.bind(ApiService::Effect::kWrites, "StreamLoads", [](ServedCall& call) {
    LoadStream loads = call.engine.load_stream(call.caller().name());
    call.answer_each<v1::StreamLoadsRequest>(std::bind_front(&LoadStream::take, &loads));
    loads.finish();
  });
}

}  // namespace fleettwin
