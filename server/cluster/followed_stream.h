#pragma once

#include <chrono>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "server/cluster/replica.h"

namespace fleettwin {

/// Keeps the replica up with one stream, and writes to both. Safe to share between threads. It
/// throws as JetStream does. After a failure, callers get the same at once while one tries again.
class FollowedStream {
 public:
  /// Gives the entry that should follow what the replica now has, or nothing if none is needed.
  /// It may throw Overtaken.
  using Compose = std::function<std::optional<stored::Entry>()>;

  FollowedStream(JetStream& jetstream, Replica& replica, FleetId stream)
      : jetstream_(&jetstream), replica_(&replica), stream_(stream) {}

  /// Returns once the replica has all that was confirmed before the call. Callers that wait
  /// together share one look at the stream.
  void catch_up();
  /// Returns once the entry is in the stream and in the replica. Whenever another server has
  /// written first, it catches up and calls `compose` again. If writes of one `subject` keep being
  /// overtaken, it claims the next turn for them.
  void append(const Compose& compose, const std::string& subject = "");

  /// Who has begun to delete the fleet, if anyone has.
  std::optional<std::string> closed_by() const;

 private:
  using Clock = std::chrono::steady_clock;

  std::unique_lock<std::mutex> take_turn();
  // These need the turn.
  void attempt(const std::function<void(EntryLog&)>& work);
  void read(EntryLog& log);
  void write(EntryLog& log, const Compose& compose);
  bool closes(const stored::Entry& entry);

  JetStream* jetstream_;
  Replica* replica_;
  FleetId stream_;

  std::mutex turn_;
  std::unique_ptr<EntryLog> log_;
  /// Whether the replica has all that the log has read.
  bool is_in_step_ = false;
  /// The replica has all that was confirmed before this.
  Clock::time_point current_at_;
  /// The subject of the last write, if that was overtaken.
  std::optional<std::string> overtaken_;

  /// Held only briefly.
  mutable std::mutex mutex_;
  std::optional<std::string> closed_by_;
  std::exception_ptr failure_;
  Clock::time_point retry_at_;
};

}  // namespace fleettwin
