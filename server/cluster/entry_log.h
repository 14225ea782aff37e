#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>

#include "server/cluster/jetstream.h"

namespace fleettwin {

namespace stored {
class Entry;
class Part;
}  // namespace stored

/// Where a reader stands: the last message of an entry, and that entry's ID, by which it can check
/// that the stream still has it.
struct StreamCursor {
  Position position = 0;
  std::uint64_t entry = 0;
};

/// One stream as a log of entries of any size. Each write says where it expects the stream to end,
/// so no one adds to a log that they have not read to its end (compare-and-set). For one thread at
/// a time. It throws as JetStream does, and must then be replaced or rewound.
class EntryLog {
 public:
  using Visit = std::function<void(stored::Entry, StreamCursor)>;

  /// Reading resumes after `cursor`.
  EntryLog(JetStream& jetstream, FleetId stream, StreamCursor cursor)
      : jetstream_(&jetstream), stream_(stream), cursor_(cursor), position_(cursor.position) {}

  /// Visits the new entries that are not empty, up to the last that any writer has had confirmed.
  /// Returns false if there is no such stream. Throws StoreError if it has lost what was read
  /// before.
  bool read_to_end(const Visit& visit);

  /// Nothing if the stream has grown since it was read. The entry is then not in it.
  std::optional<StreamCursor> append(const stored::Entry& entry);

  /// Goes back, for a reader that failed to store the entries that it visited.
  void rewind(StreamCursor cursor);

  /// Whether another writer is in the middle of an entry, or has claimed the next write. Writing
  /// anyway is safe, but could starve that writer.
  bool is_busy() const;
  /// Asks the other writers to wait a moment, so that a slow one is not starved.
  void claim_next_write();

 private:
  using Clock = std::chrono::steady_clock;

  stored::Part read_part(Position position) const;
  void read_up_to(Position end, const Visit& visit);
  void confirm_leader(const JetStream::End& end);

  JetStream* jetstream_;
  FleetId stream_;
  StreamCursor cursor_;
  Position position_;
  /// The leader that is known to show all that its predecessors confirmed.
  std::string leader_;
  bool is_replicated_ = false;
  /// The entry that has begun and not ended, or 0, with its data so far.
  std::uint64_t open_entry_ = 0;
  std::string open_data_;
  Clock::time_point last_part_;
  std::uint64_t own_entry_ = 0;
};

}  // namespace fleettwin
