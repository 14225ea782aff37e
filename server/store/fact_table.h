#pragma once

#include <chrono>
#include <filesystem>
#include <memory>
#include <mutex>

#include "server/store/free_list.h"
#include "server/store/journal_reader.h"
#include "server/store/sqlite.h"

namespace fleettwin {

/// The facts of every fleet in one SQLite file, which is a lone server's journal or a node's copy
/// of a shared one.
class FactTable final : public JournalReader {
 public:
  /// One transaction.
  struct Writer {
    Database& database;

    Sequence last_sequence(FleetId fleet) const;
    /// Returns false if the name is taken.
    bool add_fleet(FleetId fleet, const std::string& name) const;
    void insert(FleetId fleet, const Fact& fact) const;
    void erase(FleetId fleet) const;
  };

  /// For writing, it creates the file or migrates it if need be. One of a newer format is refused
  /// untouched. A file that is open for reading may be one that a server is using.
  explicit FactTable(std::filesystem::path file,
                     Database::Access access = Database::Access::kWrite);

  /// Returns once all that `work` did is synced to disk. If it throws, none of that is kept.
  void write(const std::function<void(const Writer&)>& work);
  std::shared_ptr<Database> borrow_reader() const { return readers_.borrow(); }

  std::vector<FleetHead> fleets() const override;
  std::optional<FleetHead> fleet(const std::string& name) const override;
  std::vector<Fact> versions(FleetId fleet, const Identity& identity) const override;
  std::vector<Fact> current(FleetId fleet, const FactQuery& query) const override;
  void scan(FleetId fleet, const ScanQuery& query,
            const std::function<bool(const Fact&)>& visit) const override;
  Sequence sequence_at(FleetId fleet, std::int64_t time) const override;
  Sequence last_sequence(FleetId fleet) const override;
  bool has_any(FleetId fleet, FactKind kind) const override;
  std::vector<std::string> changed_tails(FleetId fleet, Sequence after,
                                         Sequence until) const override;
  std::vector<Fact> changes(FleetId fleet, const std::string& tail, Sequence after,
                            Sequence until) const override;
  std::vector<std::uint32_t> flight_numbers(FleetId fleet, const std::string& tail) const override;
  std::uint32_t last_flight(FleetId fleet, const std::string& tail) const override;

 private:
  void truncate_large_wal();

  std::filesystem::path file_;
  std::mutex writer_mutex_;
  Database writer_;
  std::chrono::steady_clock::time_point next_wal_check_;
  mutable FreeList<Database> readers_{
      [this] { return std::make_shared<Database>(file_, Database::Access::kRead); }};
};

}  // namespace fleettwin
