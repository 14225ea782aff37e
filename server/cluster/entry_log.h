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

/// The last message of an entry, with enough of it to tell that a stream still has it.
struct Bookmark {
  Position position = 0;
  std::uint64_t entry = 0;
};

/// One stream as a log of entries of any size. Each write says where it expects the stream to end,
/// so no one adds to a log that they have not read to its end. For one thread at a time. It throws
/// as JetStream does, and must then be made anew.
class EntryLog {
 public:
  using Visit = std::function<void(stored::Entry, Bookmark)>;

  /// It goes on after `bookmark`.
  EntryLog(JetStream& jetstream, FleetId stream, Bookmark bookmark)
      : jetstream_(&jetstream),
        stream_(stream),
        bookmark_(bookmark),
        position_(bookmark.position) {}

  /// Visits the new entries that are not empty, up to the last that any writer has had confirmed.
  /// Returns false if there is no such stream. Throws StoreError if it has lost what was read
  /// before.
  bool read_to_end(const Visit& visit);

  /// Nothing if the stream has grown since it was read. The entry is then not in it.
  std::optional<Bookmark> append(const stored::Entry& entry);

  /// Goes back, for a reader that could not keep what it was given. That mends it too.
  void rewind(Bookmark bookmark);

  /// Whether another writer is in the middle of an entry, or has claimed the next turn. Cutting in
  /// is safe, but it could keep that one from ever finishing.
  bool is_busy() const;
  /// Asks the other writers to wait a moment, so that a slow one is not overtaken for ever.
  void claim_turn();

 private:
  using Clock = std::chrono::steady_clock;

  stored::Part read_part(Position position) const;
  void read_up_to(Position end, const Visit& visit);
  void check_bookmark(Position end) const;
  void settle_leader(const JetStream::End& end);

  JetStream* jetstream_;
  FleetId stream_;
  Bookmark bookmark_;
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
