#include "client/library/client.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "client/library/failover.h"
#include "proto/cluster.h"

namespace fleettwin {
namespace {

constexpr int kLargestPage = 1000;

template <class Request, class Response>
using Method = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&, Response*);

void report_stale(const Connection& connection) {
  if (connection.options.on_stale) {
    connection.options.on_stale();
  }
}

// A stale answer is given only once no other server has a better one.
template <class Request, class Response>
Response call(const Connection& connection, Method<Request, Response> method,
              const Request& request,
              std::optional<std::chrono::milliseconds> retry_for = std::nullopt) {
  Failover failover(connection, fleet_of(request),
                    retry_for.value_or(connection.options.retry_for));
  std::optional<Response> stale;
  while (true) {
    grpc::ClientContext context;
    connection.authorize(context);
    context.set_deadline(std::chrono::system_clock::now() + connection.options.deadline);
    Response response;
    const grpc::Status status = (failover.stub().*method)(&context, request, &response);
    if (status.ok() && !is_stale(response)) {
      failover.record_success();
      return response;
    }
    if (status.ok() && !stale) {
      stale = std::move(response);
    }
    if (stale && failover.is_last() && (status.ok() || Failover::is_server_specific(status))) {
      report_stale(connection);
      return *std::move(stale);
    }
    if (status.ok()) {
      failover.advance();
    } else {
      failover.advance_or_throw(status);
    }
  }
}

template <class Request, class Response>
Response call_for_all_pages(const Connection& connection, Method<Request, Response> method,
                            Request request) {
  if (request.page_size() == 0) {
    request.set_page_size(kLargestPage);
  }
  Response all = call(connection, method, request);
  while (!all.next_page_token().empty()) {
    request.set_page_token(all.next_page_token());
    all.clear_next_page_token();
    all.MergeFrom(call(connection, method, request));
  }
  return all;
}

}  // namespace

Client::Client(ClientOptions options)
    : connection_(std::make_shared<Connection>(std::move(options))) {}

v1::ServerStatus Client::get_server_status() const {
  return call(*connection_, &Stub::GetServerStatus, {});
}

v1::ApplyFleetResponse Client::apply_fleet(const v1::ApplyFleetRequest& request) const {
  return call(*connection_, &Stub::ApplyFleet, request);
}

v1::Fleet Client::get_fleet(const v1::GetFleetRequest& request) const {
  return call(*connection_, &Stub::GetFleet, request);
}

v1::ListFleetsResponse Client::list_fleets(const v1::ListFleetsRequest& request) const {
  v1::ListFleetsResponse all = call_for_all_pages(*connection_, &Stub::ListFleets, request);
  for (const std::string& name : std::exchange(*all.mutable_fleets_elsewhere(), {})) {
    v1::GetFleetRequest one;
    one.set_name(fleet_name(name));
    try {
      v1::Fleet fleet = call(*connection_, &Stub::GetFleet, one, std::chrono::milliseconds(0));
      all.set_stale(all.stale() || fleet.stale());
      *all.add_fleets() = std::move(fleet);
    } catch (const Error& error) {
      if (error.code() != Code::kNotFound) {
        all.add_fleets_elsewhere(name);
      }
    }
  }
  std::sort(all.mutable_fleets()->begin(), all.mutable_fleets()->end(),
            [](const v1::Fleet& one, const v1::Fleet& other) {
              return one.definition().name() < other.definition().name();
            });
  return all;
}

void Client::delete_fleet(const v1::DeleteFleetRequest& request) const {
  call(*connection_, &Stub::DeleteFleet, request);
}

v1::AddTailsResponse Client::add_tails(const v1::AddTailsRequest& request) const {
  return call(*connection_, &Stub::AddTails, request);
}

v1::Tail Client::retire_tail(const v1::RetireTailRequest& request) const {
  return call(*connection_, &Stub::RetireTail, request);
}

v1::Tail Client::get_tail(const v1::GetTailRequest& request) const {
  return call(*connection_, &Stub::GetTail, request);
}

v1::ListTailsResponse Client::list_tails(const v1::ListTailsRequest& request) const {
  return call_for_all_pages(*connection_, &Stub::ListTails, request);
}

v1::PlaceFlightsResponse Client::place_flights(const v1::PlaceFlightsRequest& request) const {
  return call(*connection_, &Stub::PlaceFlights, request);
}

v1::ListFlightsResponse Client::list_flights(const v1::ListFlightsRequest& request) const {
  return call_for_all_pages(*connection_, &Stub::ListFlights, request);
}

v1::ReviewFlightsResponse Client::review_flights(const v1::ReviewFlightsRequest& request) const {
  return call(*connection_, &Stub::ReviewFlights, request);
}

v1::DataQuality Client::get_data_quality(const v1::GetDataQualityRequest& request) const {
  return call(*connection_, &Stub::GetDataQuality, request);
}

v1::RecordInspectionsResponse Client::record_inspections(
    const v1::RecordInspectionsRequest& request) const {
  return call(*connection_, &Stub::RecordInspections, request);
}

v1::Inspection Client::correct_inspection(const v1::CorrectInspectionRequest& request) const {
  return call(*connection_, &Stub::CorrectInspection, request);
}

v1::Inspection Client::withdraw_inspection(const v1::WithdrawInspectionRequest& request) const {
  return call(*connection_, &Stub::WithdrawInspection, request);
}

v1::ListInspectionsResponse Client::list_inspections(
    const v1::ListInspectionsRequest& request) const {
  return call_for_all_pages(*connection_, &Stub::ListInspections, request);
}

v1::RecordRepairsResponse Client::record_repairs(const v1::RecordRepairsRequest& request) const {
  return call(*connection_, &Stub::RecordRepairs, request);
}

v1::Repair Client::withdraw_repair(const v1::WithdrawRepairRequest& request) const {
  return call(*connection_, &Stub::WithdrawRepair, request);
}

v1::ListRepairsResponse Client::list_repairs(const v1::ListRepairsRequest& request) const {
  return call_for_all_pages(*connection_, &Stub::ListRepairs, request);
}

v1::RecordPartChangesResponse Client::record_part_changes(
    const v1::RecordPartChangesRequest& request) const {
  return call(*connection_, &Stub::RecordPartChanges, request);
}

v1::PartChange Client::withdraw_part_change(const v1::WithdrawPartChangeRequest& request) const {
  return call(*connection_, &Stub::WithdrawPartChange, request);
}

v1::ListPartChangesResponse Client::list_part_changes(
    const v1::ListPartChangesRequest& request) const {
  return call_for_all_pages(*connection_, &Stub::ListPartChanges, request);
}

v1::RecordPriorServiceResponse Client::record_prior_service(
    const v1::RecordPriorServiceRequest& request) const {
  return call(*connection_, &Stub::RecordPriorService, request);
}

v1::Tail Client::withdraw_prior_service(const v1::WithdrawPriorServiceRequest& request) const {
  return call(*connection_, &Stub::WithdrawPriorService, request);
}

v1::RecordLogbookResponse Client::record_logbook(const v1::RecordLogbookRequest& request) const {
  return call(*connection_, &Stub::RecordLogbook, request);
}

v1::LogbookEntry Client::withdraw_logbook_entry(
    const v1::WithdrawLogbookEntryRequest& request) const {
  return call(*connection_, &Stub::WithdrawLogbookEntry, request);
}

v1::ListLogbookResponse Client::list_logbook(const v1::ListLogbookRequest& request) const {
  return call_for_all_pages(*connection_, &Stub::ListLogbook, request);
}

v1::FleetUsage Client::get_usage(const v1::GetUsageRequest& request) const {
  return call(*connection_, &Stub::GetUsage, request);
}

v1::Report Client::get_report(const v1::GetReportRequest& request) const {
  return call(*connection_, &Stub::GetReport, request);
}

v1::RecordReadingsResponse Client::record_readings(const v1::RecordReadingsRequest& request) const {
  return call(*connection_, &Stub::RecordReadings, request);
}

v1::Reading Client::withdraw_reading(const v1::WithdrawReadingRequest& request) const {
  return call(*connection_, &Stub::WithdrawReading, request);
}

v1::ListReadingsResponse Client::list_readings(const v1::ListReadingsRequest& request) const {
  return call_for_all_pages(*connection_, &Stub::ListReadings, request);
}

v1::Twin Client::get_twin(const v1::GetTwinRequest& request) const {
  return call(*connection_, &Stub::GetTwin, request);
}

v1::RemainingLife Client::get_remaining_life(const v1::GetRemainingLifeRequest& request) const {
  return call(*connection_, &Stub::GetRemainingLife, request);
}

v1::ListRemainingLivesResponse Client::list_remaining_lives(
    const v1::ListRemainingLivesRequest& request) const {
  return call_for_all_pages(*connection_, &Stub::ListRemainingLives, request);
}

v1::Risk Client::get_risk(const v1::GetRiskRequest& request) const {
  return call(*connection_, &Stub::GetRisk, request);
}

v1::FleetRisk Client::get_fleet_risk(const v1::GetFleetRiskRequest& request) const {
  return call(*connection_, &Stub::GetFleetRisk, request);
}

v1::InspectionPlan Client::plan_inspections(const v1::PlanInspectionsRequest& request) const {
  return call(*connection_, &Stub::PlanInspections, request);
}

v1::Explanation Client::explain_life(const v1::ExplainLifeRequest& request) const {
  return call(*connection_, &Stub::ExplainLife, request);
}

v1::Sensitivity Client::get_sensitivity(const v1::GetSensitivityRequest& request) const {
  return call(*connection_, &Stub::GetSensitivity, request);
}

v1::BacktestFleetResponse Client::backtest_fleet(const v1::BacktestFleetRequest& request) const {
  return call(*connection_, &Stub::BacktestFleet, request);
}

void Client::list_facts(v1::ListFactsRequest request,
                        const std::function<void(const v1::ListFactsResponse&)>& on_page) const {
  request.set_page_size(request.page_size() == 0 ? kLargestPage : request.page_size());
  do {
    const v1::ListFactsResponse page = call(*connection_, &Stub::ListFacts, request);
    on_page(page);
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
}

v1::ImportFactsResponse Client::import_facts(const v1::ImportFactsRequest& request) const {
  return call(*connection_, &Stub::ImportFacts, request);
}

v1::Token Client::create_token(const v1::CreateTokenRequest& request) const {
  return call(*connection_, &Stub::CreateToken, request);
}

v1::Token Client::revoke_token(const v1::RevokeTokenRequest& request) const {
  return call(*connection_, &Stub::RevokeToken, request);
}

v1::ListTokensResponse Client::list_tokens() const {
  return call(*connection_, &Stub::ListTokens, {});
}

void Client::watch_fleet(
    v1::WatchFleetRequest request,
    const std::function<bool(const v1::WatchFleetResponse&)>& on_change) const {
  Failover failover(*connection_, fleet_of(request), connection_->options.retry_for);
  // A stream is stale from its start or not at all. It is taken once the others have been tried.
  std::size_t attempts = 0;
  while (true) {
    grpc::ClientContext context;
    connection_->authorize(context);
    const auto stream = failover.stub().WatchFleet(&context, request);
    const bool takes_stale = ++attempts >= connection_->servers.size();
    v1::WatchFleetResponse changes;
    while (stream->Read(&changes) && (takes_stale || !changes.stale())) {
      failover.record_success();
      attempts = 0;
      request.set_after_sequence(changes.sequence());
      if (changes.stale()) {
        report_stale(*connection_);
      }
      if (!on_change(changes)) {
        context.TryCancel();
        return;
      }
    }
    if (changes.stale() && !takes_stale) {
      context.TryCancel();
    }
    failover.advance_or_throw(stream->Finish());
  }
}

}  // namespace fleettwin
