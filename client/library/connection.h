#pragma once

// Private to the library, which keeps gRPC out of its interface.

#include <chrono>
#include <memory>
#include <optional>

#include "client/library/client.h"
#include "fleettwin/v1/service.grpc.pb.h"

namespace fleettwin {

struct Connection {
  ClientOptions options;
  std::shared_ptr<grpc::ChannelInterface> channel;
  std::unique_ptr<v1::FleetTwinService::Stub> stub;

  /// Gives a call its token.
  void sign(grpc::ClientContext& context) const {
    if (!options.token.empty()) {
      context.AddMetadata("authorization", "Bearer " + options.token);
    }
  }
};

/// Paces the attempts at one piece of work.
class Retries {
 public:
  Retries(const Connection& connection, std::chrono::milliseconds patience)
      : connection_(&connection), patience_(patience) {}

  /// Sleeps if a failed attempt is worth another, and otherwise throws its Error.
  void wait_or_throw(const grpc::Status& failure);

 private:
  const Connection* connection_;
  std::chrono::milliseconds patience_;
  std::chrono::milliseconds pause_{20};
  std::optional<std::chrono::steady_clock::time_point> first_failure_;
};

}  // namespace fleettwin
