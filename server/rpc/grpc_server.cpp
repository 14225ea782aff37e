#include "server/rpc/grpc_server.h"

#include <absl/synchronization/mutex.h>
#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <spdlog/spdlog.h>

#include "fleettwin/v1/service.grpc.pb.h"
#include "server/access/tls.h"
#include "server/rpc/api_service.h"
#include "server/rpc/call_threads.h"
#include "server/rpc/wire.h"

namespace fleettwin {
namespace {

// What gRPC may hold of requests and responses in all. Past it, it drops the calls that hold most.
constexpr std::size_t kBufferBytes = std::size_t{1} << 30;
// Each call in progress has a thread. These are for the calls that are being refused.
constexpr int kSpareThreads = 100;
constexpr int kIdleMilliseconds = 600'000;
// Pings find a client that has vanished without closing its streams.
constexpr int kPingMilliseconds = 60'000;
constexpr int kShortestClientPingMilliseconds = 5'000;
constexpr std::chrono::seconds kGrace(1);

std::shared_ptr<grpc::ServerCredentials> credentials_of(const Tls* tls) {
  if (tls == nullptr) {
    return grpc::InsecureServerCredentials();
  }
  grpc::SslServerCredentialsOptions options(
      tls->needs_client_certificate() ? GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY
                                      : GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE);
  options.pem_root_certs = tls->pem().client_authorities;
  options.pem_key_cert_pairs.push_back({tls->pem().key, tls->pem().certificate});
  return grpc::SslServerCredentials(options);
}

}  // namespace

struct GrpcServer::Parts {
  ApiService api;
  v1::FleetTwinService::AsyncService listed_service;
  std::optional<CallThreads> threads;
  std::unique_ptr<grpc::Server> server;
};

GrpcServer::GrpcServer(const GrpcOptions& options, TwinEngine& engine, AccessControl& access,
                       JournalSync& journal_sync)
    : parts_(new Parts{ApiService({engine, access, journal_sync})}) {
  gpr_set_log_function([](gpr_log_func_args* entry) { spdlog::debug("gRPC: {}", entry->message); });
  // Debian's Abseil has deadlock detection on, which takes a global lock at every lock.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  grpc::EnableDefaultHealthCheckService(true);
  if (options.reflects) {
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  }

  grpc::ServerBuilder builder;
  if (options.reflects) {
    // Reflection lists only generated services. Under a host that no one calls, this one is listed
    // but leaves every call to CallThreads.
    builder.RegisterService("reflection.invalid", &parts_->listed_service);
  }
  const int most_threads = 2 * (access.limits().streams + access.limits().calls) + kSpareThreads;
  parts_->threads.emplace(builder, most_threads, std::bind_front(&ApiService::serve, &parts_->api));
  builder.AddListeningPort(options.address, credentials_of(options.tls), &port_);
  // By default, a second server would share the port and take half the calls.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, kPingMilliseconds);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kShortestClientPingMilliseconds);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_IDLE_MS, kIdleMilliseconds);
  builder.SetResourceQuota(grpc::ResourceQuota().Resize(kBufferBytes).SetMaxThreads(most_threads));
  // gRPC 1.51 decompresses a whole message before it checks the size limit.
  builder.SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_GZIP, false);
  builder.SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_DEFLATE, false);
  builder.SetMaxReceiveMessageSize(kLargestRequestBytes);
  parts_->server = builder.BuildAndStart();
  if (!parts_->server || port_ == 0 || !parts_->threads->ensure_acceptor()) {
    throw std::runtime_error("cannot listen for gRPC on " + options.address +
                             "; is the port in use?");
  }
  parts_->server->GetHealthCheckService()->SetServingStatus(api_descriptor().full_name(), true);
}

std::shared_ptr<grpc::Channel> GrpcServer::channel() const {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  return parts_->server->InProcessChannel(arguments);
}

GrpcServer::~GrpcServer() {
  parts_->server->GetHealthCheckService()->Shutdown();
  parts_->server->Shutdown(std::chrono::system_clock::now() + kGrace);
  parts_->threads->join();
}

}  // namespace fleettwin
