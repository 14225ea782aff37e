#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "server/cluster/entry_log.h"
#include "server/store/fact_table.h"

namespace fleettwin {

/// Puts a fact into an entry.
void add_fact(const Fact& fact, stored::Entry& entry);

/// The fleets that a replica's file knows of, but has no facts of. A server may be using it.
std::vector<std::string> fleets_missing_from(const std::filesystem::path& replica);

/// A server's own copy of the streams that it follows. A stream can be read only in order, and
/// twins look facts up by tail and flight. It is an SQLite journal with one more table, of all the
/// cluster's fleets and how far each has been read. Safe to share between threads.
class Replica {
 public:
  explicit Replica(const std::filesystem::path& file);

  const JournalReader& facts() const { return table_; }
  /// Every fleet of the cluster, whether or not its facts are here.
  std::map<std::string, FleetId> fleets() const;
  std::optional<FleetId> find(const std::string& name) const;
  StreamCursor cursor(FleetId stream) const;

  /// Stores a stream's next entries, which end at `cursor`, and syncs them to disk.
  void apply(FleetId stream, std::span<const stored::Entry> entries, StreamCursor cursor);
  /// Drops a fleet's facts, so that its stream would be read from the start.
  void forget(FleetId fleet);

 private:
  FactTable table_;
};

}  // namespace fleettwin
