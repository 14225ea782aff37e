#pragma once

#include <filesystem>
#include <utility>

#include "server/store/fact_table.h"
#include "server/store/journal.h"

namespace fleettwin {

/// The journal of a server that stands alone. A fact is durable once it is synced to one file.
class SqliteJournal final : public Journal {
 public:
  explicit SqliteJournal(std::filesystem::path file) : table_(std::move(file)) {}

  const JournalReader& reader() const override { return table_; }
  Listing listing() const override;

  void append(FleetId fleet, const std::string& name, std::span<const Fact> facts) override;
  void erase(const FleetHead& head, const std::string& sender) override;

  bool is_shared() const override { return false; }
  void catch_up(const std::string& /*fleet*/) override {}
  std::set<std::string> await_changes() override { return {}; }

 private:
  FactTable table_;
};

}  // namespace fleettwin
