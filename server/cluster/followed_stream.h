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
/// throws as JetStream does. After a failure one caller retries, while the others fail fast with
/// the same error.
class FollowedStream {
 public:
  /// Gives the entry that should follow what the replica now has, or nothing if none is needed.
  /// It may throw WriteConflict.
  using Compose = std::function<std::optional<stored::Entry>()>;

  FollowedStream(JetStream& jetstream, Replica& replica, FleetId stream)
      : jetstream_(&jetstream), replica_(&replica), stream_(stream) {}

  /// Returns once the replica has all that was confirmed before the call. Callers that wait
  /// together share one read of the stream.
  void catch_up();
  /// Returns once the entry is in the stream and in the replica. Whenever another server has
  /// written first, it catches up and calls `compose` again. If writes with one `key` conflict
  /// twice in a row, it claims the next write for the retry.
  void append(const Compose& compose, const std::string& key = "");

  /// Who has begun to delete the fleet, if anyone has.
  std::optional<std::string> closed_by() const;

 private:
  using Clock = std::chrono::steady_clock;

  std::unique_lock<std::mutex> lock_stream();
  // These need stream_mutex_.
  void attempt(const std::function<void(EntryLog&)>& work);
  void read(EntryLog& log);
  void write(EntryLog& log, const Compose& compose);
  bool record_if_closing(const stored::Entry& entry);

  JetStream* jetstream_;
  Replica* replica_;
  FleetId stream_;

  std::mutex stream_mutex_;
  std::unique_ptr<EntryLog> log_;
  /// Whether the replica has all that the log has read.
  bool is_replica_current_ = false;
  /// The replica has all that was confirmed before this.
  Clock::time_point current_at_;
  /// The key of the last write, if that conflicted.
  std::optional<std::string> last_conflict_;

  /// Held only briefly.
  mutable std::mutex mutex_;
  std::optional<std::string> closed_by_;
  std::exception_ptr failure_;
  Clock::time_point retry_at_;
};

}  // namespace fleettwin
