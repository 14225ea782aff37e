#include "server/rpc/grpc_service.h"

#include <absl/status/status.h>
#include <grpcpp/impl/service_type.h>
#include <grpcpp/server_context.h>
#include <grpcpp/support/method_handler.h>
#include <spdlog/spdlog.h>

#include <deque>

#include "server/rpc/calls.h"
#include "server/rpc/served_call.h"
#include "server/rpc/wire.h"
#include "server/store/cut_off.h"

namespace fleettwin {
namespace {

using google::protobuf::MethodDescriptor;
using Stream = ServedCall::Stream;
using Effect = ServedCall::Effect;
using enum ServedCall::Effect;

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
  GrpcService(TwinEngine& engine, Gate& gate, JournalSync& journal_sync)
      : engine_(&engine),
        gate_(&gate),
        journal_sync_(&journal_sync),
        calls_(engine, gate, journal_sync) {
    bind(kReads, "GetServerStatus", &Calls::get_server_status);
    bind(kWrites, "ApplyFleet", &Calls::apply_fleet);
    bind(kReads, "GetFleet", &Calls::get_fleet);
    bind(kReads, "ListFleets", &Calls::list_fleets);
    bind(kWrites, "DeleteFleet", &Calls::delete_fleet);
    bind(kWrites, "AddTails", &Calls::add_tails);
    bind(kWrites, "RetireTail", &Calls::retire_tail);
    bind(kReads, "GetTail", &Calls::get_tail);
    bind(kReads, "ListTails", &Calls::list_tails);
    bind(kWrites, "RecordInspections", &Calls::record_inspections);
    bind(kWrites, "CorrectInspection", &Calls::correct_inspection);
    bind(kWrites, "WithdrawInspection", &Calls::withdraw_inspection);
    bind(kReads, "ListInspections", &Calls::list_inspections);
    bind(kWrites, "RecordRepairs", &Calls::record_repairs);
    bind(kWrites, "WithdrawRepair", &Calls::withdraw_repair);
    bind(kReads, "ListRepairs", &Calls::list_repairs);
    bind(kWrites, "RecordReadings", &Calls::record_readings);
    bind(kWrites, "WithdrawReading", &Calls::withdraw_reading);
    bind(kReads, "ListReadings", &Calls::list_readings);
    bind(kReads, "GetTwin", &Calls::get_twin);
    bind(kReads, "GetRemainingLife", &Calls::get_remaining_life);
    bind(kReads, "ListRemainingLives", &Calls::list_remaining_lives);
    bind(kReads, "GetRisk", &Calls::get_risk);
    bind(kReads, "GetFleetRisk", &Calls::get_fleet_risk);
    bind(kReads, "PlanInspections", &Calls::plan_inspections);
    bind(kReads, "ExplainLife", &Calls::explain_life);
    bind(kReads, "GetSensitivity", &Calls::get_sensitivity);
    bind(kReads, "BacktestFleet", &Calls::backtest_fleet);
    bind(kReads, "ListFacts", &Calls::list_facts);
    bind(kWrites, "ImportFacts", &Calls::import_facts);
    bind(kWrites, "CreateToken", &Calls::create_token);
    bind(kWrites, "RevokeToken", &Calls::revoke_token);
    bind(kReads, "ListTokens", &Calls::list_tokens);
    add(kWrites, "StreamLoads", std::bind_front(&GrpcService::stream_loads, this));
    add(kWrites, "StreamReadings", std::bind_front(&GrpcService::stream_readings, this));
    add(kReads, "WatchFleet", std::bind_front(&GrpcService::watch_fleet, this));
  }

 private:
  using Work = std::function<void(ServedCall&)>;

  // After its request, a call may take the caller or an interrupt.
  template <class Response, class Request, class... More>
  void bind(Effect effect, const char* name,
            Response (Calls::*call)(const Request&, const More&...)) {
    add(effect, name, [this, call](ServedCall& served) {
      const std::tuple<Caller, Interrupt> more(served.pass.caller(), served.interrupt());
      Response response = (calls_.*call)(served.only_request<Request>(), std::get<More>(more)...);
      served.write_last(response);
    });
  }

  void add(Effect effect, const char* name, Work work) {
    const MethodDescriptor& method = *api_service().FindMethodByName(name);
    const auto handle = [&method, effect, work = std::move(work)](
                            GrpcService* service, grpc::ServerContext* context, Stream* stream) {
      return service->serve(method, effect, work, *context, *stream);
    };
    AddMethod(new grpc::internal::RpcServiceMethod(
        paths_.emplace_back(path_of(method)).c_str(), grpc::internal::RpcMethod::BIDI_STREAMING,
        new grpc::internal::BidiStreamingHandler<GrpcService, grpc::ByteBuffer, grpc::ByteBuffer>(
            handle, this)));
  }

  void stream_loads(ServedCall& served) {
    LoadStream loads = engine_->load_stream(served.pass.caller().name());
    answer_each<v1::StreamLoadsRequest>(served, std::bind_front(&LoadStream::take, &loads));
    loads.finish();
  }

  void stream_readings(ServedCall& served) {
    answer_each<v1::RecordReadingsRequest>(served, [&](const auto& request) {
      return calls_.record_readings(request, served.pass.caller());
    });
  }

  // A watcher is told nothing while nothing moves, so it must start anew to learn of staleness.
  void watch_fleet(ServedCall& served) {
    const auto request = served.only_request<v1::WatchFleetRequest>();
    const auto interrupt = [&] {
      served.interrupt()();
      if (journal_sync_->is_cut_off(served.fleet) != served.doubt.has_value()) {
        throw Error(Code::kUnavailable, served.doubt ? "this server has its journal back"
                                                     : "this server is cut off from its journal");
      }
    };
    calls_.watch_fleet(request, interrupt,
                       [&](v1::WatchFleetResponse changes) { return served.write(changes); });
    throw Error(Code::kCancelled, "the watcher has gone");
  }

  // The next request is not even read until the twins have caught up, so gRPC's flow control
  // slows a gateway that is too fast.
  template <class Request, class Answer>
  void answer_each(ServedCall& served, const Answer& answer) {
    for (Request request; served.read(request);) {
      auto response = answer(request);
      if (!served.write(response)) {
        break;
      }
      engine_->await_twins(served.fleet, static_cast<Sequence>(response.receipt().sequence()));
    }
    served.interrupt()();
  }

  grpc::Status serve(const MethodDescriptor& method, Effect effect, const Work& work,
                     grpc::ServerContext& context, Stream& stream) {
    const auto start = std::chrono::steady_clock::now();
    grpc::Status status = status_of(method.name(), [&] {
      const Gate::Pass pass = gate_->admit(method, authorization_of(context));
      ServedCall served{context, stream, pass, *journal_sync_, effect};
      try {
        work(served);
      } catch (const Error& error) {
        // What is missing here may be in the journal.
        if (served.doubt &&
            (error.code() == Code::kNotFound || error.field() == "as_of.sequence")) {
          throw served.cut_off();
        }
        const auto* unknown = dynamic_cast<const UnknownFleet*>(&error);
        throw unknown != nullptr && pass.caller().is_limited() ? unknown->discreet : Error(error);
      }
    });
    engine_->context().metrics->observe_rpc(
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
    } catch (const CutOff& error) {
      spdlog::warn("{} failed: {}", method, error.what());
      return {grpc::UNAVAILABLE, error.what()};
    } catch (const StoreError& error) {
      spdlog::error("{} failed: {}", method, error.what());
      engine_->context().metrics->add(Metrics::Count::kJournalFailures);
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

  TwinEngine* engine_;
  Gate* gate_;
  JournalSync* journal_sync_;
  Calls calls_;
  /// gRPC keeps pointers to them.
  std::deque<std::string> paths_;
};

}  // namespace

std::unique_ptr<grpc::Service> make_grpc_service(TwinEngine& engine, Gate& gate,
                                                 JournalSync& journal_sync) {
  return std::make_unique<GrpcService>(engine, gate, journal_sync);
}

}  // namespace fleettwin
