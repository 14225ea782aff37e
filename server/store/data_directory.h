#pragma once

#include <filesystem>

namespace fleettwin {

/// Makes a file's contents durable, or a folder's names. Never give it a database that this process
/// has open, as closing any descriptor of that drops SQLite's locks. Throws StoreError.
void sync_to_disk(const std::filesystem::path& path);

/// The folder that a server keeps its databases in, locked against other servers while this object
/// lives.
class DataDirectory {
 public:
  /// Creates the folder if need be. Throws StoreError if it cannot, or if another server has it.
  explicit DataDirectory(std::filesystem::path path);
  DataDirectory(const DataDirectory&) = delete;
  DataDirectory& operator=(const DataDirectory&) = delete;
  ~DataDirectory();

  static constexpr const char* kJournal = "journal.db";
  static constexpr const char* kReplica = "replica.db";
  static constexpr const char* kSnapshots = "snapshots.db";
  static constexpr const char* kJournalSetAside = "journal-before-cluster.db";

  /// A folder's journal, or else its copy of a cluster's, if it has one of those.
  static std::filesystem::path facts_in(const std::filesystem::path& path);

  std::filesystem::path journal() const { return path_ / kJournal; }
  std::filesystem::path replica() const { return path_ / kReplica; }
  std::filesystem::path snapshots() const { return path_ / kSnapshots; }

 private:
  std::filesystem::path path_;
  int lock_ = -1;
};

}  // namespace fleettwin
