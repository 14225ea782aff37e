#include "server/rpc/api_service.h"

#include <absl/status/status.h>
#include <spdlog/spdlog.h>

#include "server/rpc/wire.h"

namespace fleettwin {
namespace {

grpc::Status status_of(const std::string& method, Metrics& metrics,
                       const std::function<void()>& work) {
  try {
    work();
    return grpc::Status::OK;
  } catch (const Error& error) {
    spdlog::debug("{} refused: {}", method, error.what());
    return {static_cast<grpc::StatusCode>(error.code()), error.what()};
  } catch (const JournalUnreachable& error) {
    spdlog::warn("{} failed: {}", method, error.what());
    return {grpc::UNAVAILABLE, error.what()};
  } catch (const StoreError& error) {
    spdlog::error("{} failed: {}", method, error.what());
    metrics.add(Metrics::Count::kJournalFailures);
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

}  // namespace

ApiService::ApiService(const Backend& backend) : backend_(backend) {
  bind_admin_calls(*this);
  bind_fleet_calls(*this);
  bind_history_calls(*this);
  bind_point_fact_calls(*this);
  bind_question_calls(*this);
  bind_screening_calls(*this);
  bind_upload_calls(*this);
  for (int i = 0; i < api_descriptor().method_count(); ++i) {
    if (const std::string path = path_of(*api_descriptor().method(i)); !by_path_.contains(path)) {
      throw std::logic_error(path + " has no handler");
    }
  }
}

void ApiService::bind(Effect effect, const std::string& name, Handler handler) {
  const auto* method = api_descriptor().FindMethodByName(name);
  if (method == nullptr) {
    throw std::logic_error("the API has no method " + name);
  }
  by_path_[path_of(*method)] = {method, effect, std::move(handler)};
}

grpc::Status ApiService::serve(GrpcCall& transport) const {
  const auto found = by_path_.find(transport.path());
  if (found == by_path_.end()) {
    return {grpc::UNIMPLEMENTED, ""};
  }
  const std::string& name = found->second.method->name();
  Metrics& metrics = *backend_.engine.context().metrics;
  const auto start = std::chrono::steady_clock::now();
  grpc::Status status = status_of(name, metrics, [&] { run(found->second, transport); });
  metrics.observe_rpc(name,
                      absl::StatusCodeToString(static_cast<absl::StatusCode>(status.error_code())),
                      std::chrono::steady_clock::now() - start);
  return status;
}

void ApiService::run(const Binding& binding, GrpcCall& transport) const {
  const auto admitted = backend_.access.admit(*binding.method, transport.authorization());
  ServedCall call{backend_, transport, admitted, binding.effect};
  try {
    binding.handler(call);
  } catch (const Error& error) {
    // What a stale server cannot find may be in the journal.
    if (call.stale_reason &&
        (error.code() == Code::kNotFound || error.field() == "as_of.sequence")) {
      throw call.unreachable_journal();
    }
    const auto* unknown = dynamic_cast<const UnknownFleet*>(&error);
    throw unknown != nullptr && call.caller().is_limited() ? unknown->without_suggestion
                                                           : Error(error);
  }
}

}  // namespace fleettwin
