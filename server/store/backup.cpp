#include "server/store/backup.h"

#include <fmt/core.h>
#include <unistd.h>

#include <system_error>

#include "server/store/data_directory.h"
#include "server/store/journal_format.h"

namespace fleettwin {

void copy_journal(const std::filesystem::path& from, const std::filesystem::path& to) {
  if (journal_format_of(from) == 0) {
    throw StoreError(fmt::format("there is no journal at {}", from.string()));
  }
  // SQLite would replay a leftover write-ahead log into the copy.
  for (const std::string& taken : {to.string(), to.string() + "-wal"}) {
    if (std::filesystem::exists(taken)) {
      throw StoreError(fmt::format("{} exists already; move it away first", taken));
    }
  }
  const std::filesystem::path whole = std::filesystem::absolute(to);
  const std::string partial = fmt::format("{}.{}.partial", whole.string(), getpid());
  try {
    Database(from, Database::Access::kRead).execute("VACUUM INTO ?", partial);
    // The copy of a cluster node's replica is a plain journal.
    Database(partial, Database::Access::kWrite).run_script("DROP TABLE IF EXISTS streams");
    check_integrity(partial);
    sync_to_disk(partial);
    std::filesystem::rename(partial, whole);
  } catch (const std::runtime_error& error) {
    std::error_code ignored;
    std::filesystem::remove(partial, ignored);
    throw StoreError(
        fmt::format("cannot copy {} to {}: {}", from.string(), to.string(), error.what()));
  }
  sync_to_disk(whole.parent_path());
}

void check_integrity(const std::filesystem::path& file) {
  Database database(file, Database::Access::kRead);
  Rows rows = database.query("PRAGMA integrity_check(1)");
  if (const std::string verdict = rows.next() ? rows.bytes(0) : ""; verdict != "ok") {
    throw StoreError(fmt::format("{} is damaged: {}", file.string(), verdict), true);
  }
}

}  // namespace fleettwin
