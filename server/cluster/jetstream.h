#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "server/cluster/nats_options.h"
#include "server/store/fact.h"
#include "server/store/store_error.h"

namespace fleettwin {

/// Numbers a stream's messages from 1.
using Position = std::uint64_t;

/// The streams of one deployment, one for each fleet and one for kServerJournal.
/// Safe to share between threads. Methods throw JournalUnreachable within seconds, or StoreError
/// if trying again is no use.
class JetStream {
 public:
  struct End {
    Position position = 0;
    /// Identifies the leader that reported it. Leases ensure that only one is trusted at a time.
    std::string leader;
    bool is_replicated = false;
  };

  /// Once connected, it reconnects for ever.
  explicit JetStream(const NatsOptions& options);
  ~JetStream();

  std::string name_of(FleetId stream) const;
  /// The most that one message can hold.
  std::size_t largest_message() const;

  /// Does nothing if it is there.
  void create(FleetId stream, const std::string& description);
  /// Does nothing if it is not there.
  void remove(FleetId stream);

  /// Nothing if there is no such stream.
  std::optional<End> end_of(FleetId stream);
  std::string read(FleetId stream, Position position);
  /// Returns once a majority of the replicas has the message, or false if the stream does not end
  /// at `after`.
  bool publish(FleetId stream, Position after, std::string_view message);
  /// The same for a message that a new leader must either store or refuse, but may not answer at
  /// first. It may be sent many times, and is stored once at most.
  void publish_with_retries(FleetId stream, Position after, std::string_view message);

  /// Tells the other servers that a stream has grown, if they happen to be listening.
  void announce(FleetId stream);
  /// The streams that other servers have announced. Only one thread may call it.
  std::set<FleetId> await_announcements(std::chrono::milliseconds most);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace fleettwin
