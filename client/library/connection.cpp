#include "client/library/connection.h"

#include <grpcpp/create_channel.h>

#include <algorithm>
#include <utility>

#include "proto/cluster.h"

namespace fleettwin {
namespace {

std::shared_ptr<grpc::Channel> open_channel(const std::string& address,
                                            const ClientOptions& options, bool has_others) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  // With a connection of its own, a client's calls do not queue behind another's uploads.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // gRPC's own pauses grow to minutes, which would hide a restarted server for as long.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, has_others ? 6000 : 15'000);
  if (has_others) {
    // A silent server is given up sooner. The second is gRPC's time limit for connecting.
    arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 4000);
    arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, 3000);
  }
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  const bool has_tls = options.tls || !options.authorities.empty() || !options.certificate.empty();
  return grpc::CreateCustomChannel(
      address,
      has_tls ? grpc::SslCredentials({options.authorities, options.key, options.certificate})
              : grpc::InsecureChannelCredentials(),
      arguments);
}

}  // namespace

Connection::Connection(ClientOptions given) : options(std::move(given)) {
  // gRPC aborts on either of these.
  if (!std::ranges::all_of(options.token,
                           [](char letter) { return letter > ' ' && letter <= '~'; })) {
    throw Error(Code::kInvalidArgument, "the token has characters that no token has");
  }
  if (options.certificate.empty() != options.key.empty()) {
    throw Error(Code::kInvalidArgument, "a client certificate and its key go together");
  }
  const std::vector<std::string> addresses = addresses_in(options.server);
  if (addresses.empty()) {
    throw Error(Code::kInvalidArgument, "no server's address is given");
  }
  for (const std::string& address : addresses) {
    const auto channel = open_channel(address, options, addresses.size() > 1);
    servers.push_back({address, channel, v1::FleetTwinService::NewStub(channel)});
  }
}

void Connection::authorize(grpc::ClientContext& context) const {
  if (!options.token.empty()) {
    context.AddMetadata("authorization", "Bearer " + options.token);
  }
}

std::size_t Connection::preferred_server(const std::string& fleet) const {
  const std::lock_guard lock(mutex_);
  const auto found = preferred_servers_.find(fleet);
  return found == preferred_servers_.end() ? 0 : found->second;
}

void Connection::set_preferred_server(const std::string& fleet, std::size_t server) const {
  const std::lock_guard lock(mutex_);
  preferred_servers_[fleet] = server;
}

}  // namespace fleettwin
