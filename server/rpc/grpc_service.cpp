#include "server/rpc/grpc_service.h"

#include <absl/status/status.h>
#include <grpcpp/impl/service_type.h>
#include <grpcpp/server_context.h>
#include <grpcpp/support/method_handler.h>
#include <spdlog/spdlog.h>

#include <deque>

#include "server/rpc/calls.h"
#include "server/rpc/wire.h"

namespace fleettwin {
namespace {

using google::protobuf::Message;
using google::protobuf::MethodDescriptor;
using Stream = grpc::ServerReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer>;

// One call that the gate has admitted.
struct Exchange {
  grpc::ServerContext& context;
  Stream& stream;
  const Gate::Pass& pass;

  bool read(Message& request) const {
    grpc::ByteBuffer buffer;
    if (!pass.await_client([&] { return stream.Read(&buffer); }, [this] { context.TryCancel(); })) {
      return false;
    }
    parse_request(buffer, request);
    pass.check(request);
    return true;
  }

  template <class Request>
  Request only_request() const {
    Request request;
    if (!read(request)) {
      interrupt()();
      throw Error(Code::kInvalidArgument, "the call has no request");
    }
    return request;
  }

  bool write(const Message& response) const {
    const grpc::ByteBuffer buffer = buffer_of(response.SerializeAsString());
    return pass.await_client([&] { return stream.Write(buffer); }, [this] { context.TryCancel(); });
  }

  Interrupt interrupt() const {
    return [this] {
      if (std::chrono::system_clock::now() > context.deadline()) {
        throw Error(Code::kDeadlineExceeded, "the deadline has passed");
      }
      if (context.IsCancelled()) {
        throw Error(Code::kCancelled, "the call was cancelled");
      }
      pass.renew();
    };
  }
};

std::string_view authorization_of(const grpc::ServerContext& context) {
  const auto found = context.client_metadata().find("authorization");
  return found == context.client_metadata().end()
             ? ""
             : std::string_view(found->second.data(), found->second.size());
}

// Every method is served as a stream of bytes, which is the same on the wire. Unlike the generated
// service, that lets the gate refuse a call before its request is read, and lets a request be sized
// up before it is parsed.
class GrpcService final : public grpc::Service {
 public:
  GrpcService(Hangar& hangar, Gate& gate) : hangar_(&hangar), gate_(&gate), calls_(hangar, gate) {
    bind("GetServerStatus", &Calls::get_server_status);
    bind("ApplyFleet", &Calls::apply_fleet);
    bind("GetFleet", &Calls::get_fleet);
    bind("ListFleets", &Calls::list_fleets);
    bind("DeleteFleet", &Calls::delete_fleet);
    bind("AddTails", &Calls::add_tails);
    bind("RetireTail", &Calls::retire_tail);
    bind("GetTail", &Calls::get_tail);
    bind("ListTails", &Calls::list_tails);
    bind("RecordInspections", &Calls::record_inspections);
    bind("CorrectInspection", &Calls::correct_inspection);
    bind("WithdrawInspection", &Calls::withdraw_inspection);
    bind("ListInspections", &Calls::list_inspections);
    bind("RecordRepairs", &Calls::record_repairs);
    bind("WithdrawRepair", &Calls::withdraw_repair);
    bind("ListRepairs", &Calls::list_repairs);
    bind("RecordReadings", &Calls::record_readings);
    bind("WithdrawReading", &Calls::withdraw_reading);
    bind("ListReadings", &Calls::list_readings);
    bind("GetTwin", &Calls::get_twin);
    bind("GetRemainingLife", &Calls::get_remaining_life);
    bind("ListRemainingLives", &Calls::list_remaining_lives);
    bind("GetRisk", &Calls::get_risk);
    bind("GetFleetRisk", &Calls::get_fleet_risk);
    bind("PlanInspections", &Calls::plan_inspections);
    bind("ExplainLife", &Calls::explain_life);
    bind("GetSensitivity", &Calls::get_sensitivity);
    bind("BacktestFleet", &Calls::backtest_fleet);
    bind("ListFacts", &Calls::list_facts);
    bind("ImportFacts", &Calls::import_facts);
    bind("CreateToken", &Calls::create_token);
    bind("RevokeToken", &Calls::revoke_token);
    bind("ListTokens", &Calls::list_tokens);
    add("StreamLoads", std::bind_front(&GrpcService::stream_loads, this));
    add("StreamReadings", std::bind_front(&GrpcService::stream_readings, this));
    add("WatchFleet", std::bind_front(&GrpcService::watch_fleet, this));
  }

 private:
  using Work = std::function<void(const Exchange&)>;

  // After its request, a call may take the caller or an interrupt.
  template <class Response, class Request, class... More>
  void bind(const char* name, Response (Calls::*call)(const Request&, const More&...)) {
    add(name, [this, call](const Exchange& exchange) {
      const std::tuple<Caller, Interrupt> more(exchange.pass.caller(), exchange.interrupt());
      const Response response =
          (calls_.*call)(exchange.only_request<Request>(), std::get<More>(more)...);
      exchange.stream.WriteLast(buffer_of(response.SerializeAsString()), {});
    });
  }

  void add(const char* name, Work work) {
    const MethodDescriptor& method = *api_service().FindMethodByName(name);
    const auto handle = [&method, work = std::move(work)](
                            GrpcService* service, grpc::ServerContext* context, Stream* stream) {
      return service->serve(method, work, *context, *stream);
    };
    AddMethod(new grpc::internal::RpcServiceMethod(
        paths_.emplace_back(path_of(method)).c_str(), grpc::internal::RpcMethod::BIDI_STREAMING,
        new grpc::internal::BidiStreamingHandler<GrpcService, grpc::ByteBuffer, grpc::ByteBuffer>(
            handle, this)));
  }

  void stream_loads(const Exchange& exchange) {
    LoadStream loads = hangar_->load_stream(exchange.pass.caller().name());
    answer_each<v1::StreamLoadsRequest>(exchange, std::bind_front(&LoadStream::take, &loads));
    loads.finish();
  }

  void stream_readings(const Exchange& exchange) {
    answer_each<v1::RecordReadingsRequest>(exchange, [&](const auto& request) {
      return calls_.record_readings(request, exchange.pass.caller());
    });
  }

  void watch_fleet(const Exchange& exchange) {
    calls_.watch_fleet(exchange.only_request<v1::WatchFleetRequest>(), exchange.interrupt(),
                       [&](const Message& changes) { return exchange.write(changes); });
    throw Error(Code::kCancelled, "the watcher has gone");
  }

  // The next request is not even read until the twins have caught up, so gRPC's flow control
  // slows a gateway that is too fast.
  template <class Request, class Answer>
  void answer_each(const Exchange& exchange, const Answer& answer) {
    std::string fleet;
    for (Request request; exchange.read(request);) {
      const auto response = answer(request);
      if (!exchange.write(response)) {
        break;
      }
      fleet = request.parent().empty() ? fleet : parse_fleet_name(request.parent(), "parent");
      hangar_->keep_pace(fleet, static_cast<Sequence>(response.receipt().sequence()));
    }
    exchange.interrupt()();
  }

  grpc::Status serve(const MethodDescriptor& method, const Work& work, grpc::ServerContext& context,
                     Stream& stream) {
    const auto start = std::chrono::steady_clock::now();
    grpc::Status status = status_of(method.name(), [&] {
      const Gate::Pass pass = gate_->admit(method, authorization_of(context));
      try {
        work({context, stream, pass});
      } catch (const UnknownFleet& error) {
        throw pass.caller().is_limited() ? error.discreet : Error(error);
      }
    });
    hangar_->workshop().metrics->observe_rpc(
        method.name(), absl::StatusCodeToString(static_cast<absl::StatusCode>(status.error_code())),
        std::chrono::steady_clock::now() - start);
    return status;
  }

  grpc::Status status_of(const std::string& method, const std::function<void()>& work) {
    try {
      work();
      return grpc::Status::OK;
    } catch (const Error& error) {
      spdlog::debug("{} refused: {}", method, error.what());
      return {static_cast<grpc::StatusCode>(error.code()), error.what()};
    } catch (const StoreError& error) {
      spdlog::error("{} failed: {}", method, error.what());
      hangar_->workshop().metrics->add(Metrics::Count::kJournalFailures);
      return {error.is_corruption() ? grpc::DATA_LOSS : grpc::UNAVAILABLE,
              std::string("the server cannot use its journal; ") + error.what()};
    } catch (const std::bad_alloc&) {
      spdlog::error("{} failed: there is no memory left", method);
      return {grpc::RESOURCE_EXHAUSTED, "the server has no memory left for this"};
    } catch (const std::exception& error) {
      spdlog::error("{} failed: {}", method, error.what());
      return {grpc::INTERNAL, error.what()};
    }
  }

  Hangar* hangar_;
  Gate* gate_;
  Calls calls_;
  /// gRPC keeps pointers to them.
  std::deque<std::string> paths_;
};

}  // namespace

std::unique_ptr<grpc::Service> make_grpc_service(Hangar& hangar, Gate& gate) {
  return std::make_unique<GrpcService>(hangar, gate);
}

}  // namespace fleettwin
