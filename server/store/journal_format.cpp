#include "server/store/journal_format.h"

#include <fmt/core.h>

#include <array>

namespace fleettwin {
namespace {

constexpr std::int64_t kApplicationId = 0x4654574A;  // "FTWJ"

// Entry i migrates format i to i + 1. Never change one: add another, and a journal of its
// format to tests/fixtures.
constexpr std::array<const char*, kJournalFormat> kMigrations{
    R"(
  CREATE TABLE fleets (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE) STRICT;
  CREATE TABLE facts (
    fleet INTEGER NOT NULL,
    sequence INTEGER NOT NULL,
    kind INTEGER NOT NULL,
    tail TEXT NOT NULL,
    flight INTEGER NOT NULL,
    control_point TEXT NOT NULL,
    recorded_at INTEGER NOT NULL,
    body BLOB NOT NULL
  ) STRICT;
  CREATE UNIQUE INDEX by_sequence ON facts (fleet, sequence);
  CREATE INDEX by_identity ON facts (fleet, kind, tail, flight, control_point, sequence);
  CREATE INDEX by_tail ON facts (fleet, tail, sequence);
)",
    R"(
  ALTER TABLE facts ADD COLUMN recorded_by TEXT NOT NULL DEFAULT 'unknown';
  ALTER TABLE facts ADD COLUMN checksum INTEGER;
)",
    R"(
  ALTER TABLE facts ADD COLUMN key TEXT NOT NULL DEFAULT '';
  DROP INDEX by_identity;
  CREATE INDEX by_identity ON facts (fleet, kind, tail, flight, control_point, key, sequence);
)"};

}  // namespace

std::int64_t journal_format_of(const std::filesystem::path& file) {
  if (!std::filesystem::exists(file)) {
    return 0;
  }
  // A connection that may write would checkpoint the log as it closes.
  Database journal(file, Database::Access::kRead);
  if (journal.integer("SELECT count(*) FROM sqlite_schema") == 0) {
    return 0;
  }
  if (journal.integer("PRAGMA application_id") != kApplicationId) {
    throw StoreError(fmt::format("{} is not a fleettwin journal", file.string()));
  }
  const std::int64_t format = journal.integer("PRAGMA user_version");
  if (format > kJournalFormat || format < 1) {
    throw StoreError(fmt::format("{} has format {}, and this server reads up to {}: upgrade it",
                                 file.string(), format, kJournalFormat));
  }
  return format;
}

void migrate_journal(Database& journal, std::int64_t format) {
  if (format == kJournalFormat) {
    return;
  }
  journal.transaction([&] {
    for (std::int64_t step = format; step < kJournalFormat; ++step) {
      journal.run_script(kMigrations.at(step));
    }
    journal.run_script(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}",
                                   kApplicationId, kJournalFormat));
  });
}

}  // namespace fleettwin
