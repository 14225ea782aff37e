#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <mutex>
#include <optional>
#include <span>
#include <string>

#include "server/store/fact.h"
#include "server/store/sqlite.h"

namespace fleettwin {

/// Whose snapshots: a control point's, or the whole tail's if `control_point` is empty.
struct SnapshotOwner {
  FleetId fleet = 0;
  std::string tail;
  std::string control_point;
};

/// A cache of what the journal implies, in a database of its own so that writing it never holds
/// up a fact. A snapshot is found by a digest of all that it was computed from.
///
/// Losing a snapshot costs only time, so only the constructor and count_damaged throw: a failure is
/// logged, and a snapshot that is damaged or of another version counts as absent. Safe to share
/// between threads.
class SnapshotStore {
 public:
  /// `version` is that of the snapshots' contents. A damaged file is replaced by an empty one.
  /// A store that is open for reading ignores every write, and is empty if it has no file.
  SnapshotStore(std::filesystem::path file, std::int64_t version,
                Database::Access access = Database::Access::kWrite);

  std::optional<std::string> load(const SnapshotOwner& owner, std::uint64_t digest);
  void save(const SnapshotOwner& owner, std::uint64_t digest, const std::string& body);

  /// Drops the owner's other snapshots.
  void keep_only(const SnapshotOwner& owner, std::span<const std::uint64_t> digests);
  /// Drops the snapshots of all other fleets.
  void keep_fleets(std::span<const FleetId> fleets);

  /// Reads all snapshots, and counts those that fail their checksums. Throws StoreError if the
  /// database itself is damaged.
  std::size_t count_damaged();

 private:
  void open();
  void replace();
  void attempt(const std::function<void(Database&)>& work);
  void attempt_write(const std::function<void(Database&)>& work);

  std::filesystem::path file_;
  std::int64_t version_;
  bool writes_;
  std::mutex mutex_;
  std::optional<Database> database_;
};

}  // namespace fleettwin
