#pragma once

// Private to the library, which keeps gRPC out of its interface.

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "client/library/client.h"
#include "fleettwin/v1/service.grpc.pb.h"

namespace fleettwin {

using Stub = v1::FleetTwinService::Stub;

/// The channels to a client's servers. Safe to share between threads.
struct Connection {
  struct Server {
    std::string address;
    std::shared_ptr<grpc::ChannelInterface> channel;
    std::unique_ptr<Stub> stub;
  };

  /// Throws Error if the options are unusable.
  explicit Connection(ClientOptions given);

  /// Gives a call its token.
  void authorize(grpc::ClientContext& context) const;

  /// The index of the server to try first for a fleet, which is the last that served it.
  std::size_t preferred_server(const std::string& fleet) const;
  void set_preferred_server(const std::string& fleet, std::size_t server) const;

  ClientOptions options;
  std::vector<Server> servers;

 private:
  mutable std::mutex mutex_;
  mutable std::map<std::string, std::size_t> preferred_servers_;
};

}  // namespace fleettwin
