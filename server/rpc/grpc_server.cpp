#include "server/rpc/grpc_server.h"

#include <absl/synchronization/mutex.h>
#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/impl/service_type.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <spdlog/spdlog.h>

#include "server/rpc/grpc_service.h"

namespace fleettwin {
namespace {

constexpr int kLargestRequestBytes = 64 << 20;
// Pings find a client that has vanished without closing its streams.
constexpr int kPingMilliseconds = 60'000;
constexpr int kShortestClientPingMilliseconds = 5'000;
constexpr std::chrono::seconds kGrace(1);

}  // namespace

struct GrpcServer::Parts {
  explicit Parts(Hangar& hangar) : calls(hangar), service(make_grpc_service(calls, hangar)) {}

  Calls calls;
  std::unique_ptr<grpc::Service> service;
  std::unique_ptr<grpc::Server> server;
};

GrpcServer::GrpcServer(const std::string& address, Hangar& hangar)
    : parts_(std::make_unique<Parts>(hangar)) {
  gpr_set_log_function([](gpr_log_func_args* entry) { spdlog::debug("gRPC: {}", entry->message); });
  // Debian's Abseil looks for deadlocks at every lock, under a lock of its own.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();

  grpc::ServerBuilder builder;
  builder.AddListeningPort(address, grpc::InsecureServerCredentials(), &port_);
  // By default, a second server would share the port and take half the calls.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, kPingMilliseconds);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kShortestClientPingMilliseconds);
  builder.SetMaxReceiveMessageSize(kLargestRequestBytes);
  builder.RegisterService(parts_->service.get());
  parts_->server = builder.BuildAndStart();
  if (!parts_->server || port_ == 0) {
    throw std::runtime_error("cannot listen for gRPC on " + address + "; is the port in use?");
  }
  parts_->server->GetHealthCheckService()->SetServingStatus("fleettwin.v1.FleetTwinService", true);
}

std::shared_ptr<grpc::Channel> GrpcServer::channel() const {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  return parts_->server->InProcessChannel(arguments);
}

GrpcServer::~GrpcServer() {
  parts_->server->GetHealthCheckService()->Shutdown();
  parts_->server->Shutdown(std::chrono::system_clock::now() + kGrace);
}

}  // namespace fleettwin
