#pragma once

// Private to the library.

#include <chrono>
#include <optional>
#include <string>

#include "client/library/connection.h"

namespace fleettwin {

/// Chooses the server for each attempt at one piece of work, and paces the attempts. It tries every
/// server once before it pauses, however little patience it has.
class Route {
 public:
  /// `fleet` is empty if the work concerns none.
  Route(const Connection& connection, std::string fleet, std::chrono::milliseconds patience);

  Stub& stub() const { return *connection_->servers[server_].stub; }
  /// Whether the others have been tried since the last pause.
  bool is_last() const { return tried_ + 1 == connection_->servers.size(); }

  /// Whether a failure says only that this server cannot answer.
  static bool is_no_answer(const grpc::Status& failure);

  /// Later work begins with this server, and this work with its patience renewed.
  void succeed();
  /// Passes over a server whose answer is stale. It must not be the last.
  void move_on();
  /// Moves on if a failed attempt is worth another, and otherwise throws its Error.
  void move_on_or_throw(const grpc::Status& failure);

 private:
  void pause_or_throw();

  static constexpr std::chrono::milliseconds kFirstPause{20};

  const Connection* connection_;
  std::string fleet_;
  std::chrono::milliseconds patience_;
  std::size_t server_;
  /// Since the last pause: how many servers were tried, and why some were unavailable.
  std::size_t tried_ = 0;
  std::string reasons_;
  std::chrono::milliseconds pause_ = kFirstPause;
  std::optional<std::chrono::steady_clock::time_point> first_failure_;
};

}  // namespace fleettwin
