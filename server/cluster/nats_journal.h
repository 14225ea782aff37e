#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "server/cluster/followed_stream.h"
#include "server/store/journal.h"

namespace fleettwin {

/// A journal that servers share on NATS JetStream. Each fleet has a stream. One more holds the
/// server's own facts and says which fleets exist, so that creating or deleting one is one write.
/// Transient failures are thrown as JournalUnreachable.
class NatsJournal final : public Journal {
 public:
  /// It follows the fleets in `followed`, where "a*" stands for every name that begins with "a", or
  /// all fleets if that is empty. It connects, but reads nothing yet.
  NatsJournal(const std::filesystem::path& replica, const NatsOptions& options,
              std::vector<std::string> followed = {});

  /// Catches up with every fleet that it follows, and drops its copies of the others.
  void join();

  const JournalReader& reader() const override { return replica_.facts(); }
  Listing listing() const override;

  void append(FleetId fleet, const std::string& name, std::span<const Fact> facts) override;
  void erase(const FleetHead& head, const std::string& sender) override;

  bool is_shared() const override { return true; }
  void catch_up(const std::string& fleet) override;
  std::set<std::string> await_changes() override;

 private:
  bool follows(const std::string& name) const;
  std::shared_ptr<FollowedStream> stream_of(FleetId fleet);
  void write(FleetId fleet, const std::string& name, Sequence after, const stored::Entry& entry);
  void create(FleetId fleet, const std::string& name, const stored::Entry& first);
  void finish_deletion(FleetId fleet, const std::string& name, const std::string& sender);
  void discard(FleetId stream) noexcept;

  std::vector<std::string> followed_;
  JetStream jetstream_;
  Replica replica_;
  std::shared_ptr<FollowedStream> server_;
  std::mutex mutex_;
  std::map<FleetId, std::shared_ptr<FollowedStream>> fleets_;
};

}  // namespace fleettwin
