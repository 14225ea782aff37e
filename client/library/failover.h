#pragma once

// Private to the library.

#include <chrono>
#include <optional>
#include <string>

#include "client/library/connection.h"

namespace fleettwin {

/// Chooses the server for each attempt at one call, with exponential backoff between rounds. It
/// tries every server at least once, even if `retry_for` is zero.
class Failover {
 public:
  /// `fleet` is empty if the call concerns none.
  Failover(const Connection& connection, std::string fleet, std::chrono::milliseconds retry_for);

  Stub& stub() const { return *connection_->servers[server_].stub; }
  /// Whether the others have been tried since the last pause.
  bool is_last() const { return tried_ + 1 == connection_->servers.size(); }

  /// Whether a failure says only that this server cannot answer.
  static bool is_server_specific(const grpc::Status& failure);

  /// Later calls begin with this server, and the backoff and `retry_for` start afresh.
  void record_success();
  /// Passes over a server whose answer is stale. It must not be the last.
  void advance();
  /// Moves on if a failed attempt is worth another, and otherwise throws its Error.
  void advance_or_throw(const grpc::Status& failure);

 private:
  void pause_or_throw();

  static constexpr std::chrono::milliseconds kFirstPause{20};

  const Connection* connection_;
  std::string fleet_;
  std::chrono::milliseconds retry_for_;
  std::size_t server_;
  /// Since the last pause: how many servers were tried, and why some were unavailable.
  std::size_t tried_ = 0;
  std::string reasons_;
  std::chrono::milliseconds pause_ = kFirstPause;
  std::optional<std::chrono::steady_clock::time_point> first_failure_;
};

}  // namespace fleettwin
