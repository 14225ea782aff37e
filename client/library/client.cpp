#include "client/library/client.h"

#include <fmt/core.h>
#include <grpcpp/create_channel.h>

#include <algorithm>
#include <thread>
#include <utility>

#include "client/library/connection.h"

namespace fleettwin {
namespace {

using Stub = v1::FleetTwinService::Stub;

constexpr int kLargestPage = 1000;

template <class Request, class Response>
using Method = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&, Response*);

std::shared_ptr<grpc::Channel> open_channel(const ClientOptions& options) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  // With a connection of its own, a client's calls do not queue behind another's uploads.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // gRPC's own pauses grow to minutes, which would hide a restarted server for as long.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 15'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  const bool has_tls = options.tls || !options.authorities.empty() || !options.certificate.empty();
  return grpc::CreateCustomChannel(
      options.server,
      has_tls ? grpc::SslCredentials({options.authorities, options.key, options.certificate})
              : grpc::InsecureChannelCredentials(),
      arguments);
}

template <class Request, class Response>
Response call(const Connection& connection, Method<Request, Response> method,
              const Request& request) {
  Retries retries(connection, connection.options.retry_for);
  while (true) {
    grpc::ClientContext context;
    connection.sign(context);
    context.set_deadline(std::chrono::system_clock::now() + connection.options.deadline);
    Response response;
    const grpc::Status status = (*connection.stub.*method)(&context, request, &response);
    if (status.ok()) {
      return response;
    }
    retries.wait_or_throw(status);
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

void Retries::wait_or_throw(const grpc::Status& failure) {
  // A server that is stopping cancels the calls that it has not finished.
  const grpc::StatusCode code = failure.error_code();
  if (code == grpc::DEADLINE_EXCEEDED) {
    throw Error(
        Code::kDeadlineExceeded,
        fmt::format("the server at {} did not answer within {:g} s", connection_->options.server,
                    std::chrono::duration<double>(connection_->options.deadline).count()));
  }
  if (code != grpc::UNAVAILABLE && code != grpc::CANCELLED && code != grpc::OK) {
    throw Error(static_cast<Code>(code), failure.error_message());
  }
  const auto now = std::chrono::steady_clock::now();
  first_failure_ = first_failure_.value_or(now);
  if (now - *first_failure_ >= patience_) {
    throw Error(Code::kUnavailable,
                fmt::format("the server at {} is unavailable ({})", connection_->options.server,
                            failure.error_message()));
  }
  // With no call under way, gRPC notices a new connection only every five seconds.
  connection_->channel->WaitForConnected(std::chrono::system_clock::now() + pause_);
  std::this_thread::sleep_until(now + pause_);
  pause_ = std::min(2 * pause_, std::chrono::milliseconds(500));
}

Client::Client(ClientOptions options) {
  // gRPC aborts on either of these.
  if (!std::ranges::all_of(options.token,
                           [](char letter) { return letter > ' ' && letter <= '~'; })) {
    throw Error(Code::kInvalidArgument, "the token has characters that no token has");
  }
  if (options.certificate.empty() != options.key.empty()) {
    throw Error(Code::kInvalidArgument, "a client certificate and its key go together");
  }
  const auto channel = open_channel(options);
  connection_ = std::make_shared<Connection>(
      Connection{std::move(options), channel, v1::FleetTwinService::NewStub(channel)});
}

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
  return call_for_all_pages(*connection_, &Stub::ListFleets, request);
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
  const Retries fresh(*connection_, connection_->options.retry_for);
  Retries retries = fresh;
  while (true) {
    grpc::ClientContext context;
    connection_->sign(context);
    const auto stream = connection_->stub->WatchFleet(&context, request);
    v1::WatchFleetResponse changes;
    while (stream->Read(&changes)) {
      retries = fresh;
      request.set_after_sequence(changes.sequence());
      if (!on_change(changes)) {
        context.TryCancel();
        return;
      }
    }
    retries.wait_or_throw(stream->Finish());
  }
}

}  // namespace fleettwin
