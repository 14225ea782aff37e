#pragma once

#include <memory>
#include <string>

namespace grpc {
class Channel;
}

namespace fleettwin {

class AccessControl;
class TwinEngine;
class JournalSync;
class Tls;

struct GrpcOptions {
  /// HOST:PORT. Port 0 picks a free one.
  std::string address;
  /// Null for none.
  const Tls* tls = nullptr;
  /// Whether to serve gRPC reflection. It bypasses access control, and each of its streams holds a
  /// thread.
  bool reflects = false;
};

/// Serves the API and gRPC health checks until it is destroyed.
class GrpcServer {
 public:
  /// Throws std::runtime_error if it cannot listen.
  GrpcServer(const GrpcOptions& options, TwinEngine& engine, AccessControl& access,
             JournalSync& journal_sync);
  /// Gives calls in progress a moment to finish, and cancels those that are left.
  ~GrpcServer();

  int port() const { return port_; }
  /// An in-process channel, for RelayedCall.
  std::shared_ptr<grpc::Channel> channel() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
  int port_ = 0;
};

}  // namespace fleettwin
