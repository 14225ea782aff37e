#pragma once

#include <memory>
#include <string>

namespace grpc {
class Channel;
}

namespace fleettwin {

class Gate;
class Hangar;
class Tls;

/// Serves the API, gRPC health checks and reflection until it is destroyed.
class GrpcServer {
 public:
  /// `address` is HOST:PORT, and port 0 picks a free one. `tls` may be null. Throws
  /// std::runtime_error if it cannot listen there.
  GrpcServer(const std::string& address, const Tls* tls, Hangar& hangar, Gate& gate);
  GrpcServer(const GrpcServer&) = delete;
  GrpcServer& operator=(const GrpcServer&) = delete;
  /// Gives calls in progress a moment to finish, and cancels those that are left.
  ~GrpcServer();

  int port() const { return port_; }
  /// A way in from this process, for RelayedCall.
  std::shared_ptr<grpc::Channel> channel() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
  int port_ = 0;
};

}  // namespace fleettwin
