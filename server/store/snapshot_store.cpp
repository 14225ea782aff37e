#include "server/store/snapshot_store.h"

#include <spdlog/spdlog.h>
#include <xxhash.h>

#include <algorithm>
#include <utility>
#include <vector>

namespace fleettwin {
namespace {

// A crash may lose the last snapshots, but cannot tear one. Freed pages are reused as they are.
constexpr const char* kSchema = R"(
  PRAGMA page_size = 16384;
  PRAGMA secure_delete = OFF;
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = NORMAL;
  PRAGMA journal_size_limit = 67108864;
  CREATE TABLE IF NOT EXISTS snapshots (
    fleet INTEGER NOT NULL,
    tail TEXT NOT NULL,
    control_point TEXT NOT NULL,
    digest INTEGER NOT NULL,
    version INTEGER NOT NULL,
    checksum INTEGER NOT NULL,
    body BLOB NOT NULL,
    PRIMARY KEY (fleet, tail, control_point, digest)
  ) STRICT;
)";

std::int64_t as_integer(std::uint64_t hash) {
  return static_cast<std::int64_t>(hash);
}

std::int64_t checksum(const std::string& body, std::uint64_t digest) {
  return as_integer(XXH3_64bits_withSeed(body.data(), body.size(), digest));
}

std::vector<std::int64_t> integers(Rows rows) {
  return rows.collect([](const Rows& row) { return row.integer(0); });
}

}  // namespace

SnapshotStore::SnapshotStore(std::filesystem::path file, std::int64_t version,
                             Database::Access access)
    : file_(std::move(file)), version_(version), writes_(access == Database::Access::kWrite) {
  if (!writes_) {
    if (std::filesystem::exists(file_)) {
      database_.emplace(file_, access);
    }
    return;
  }
  try {
    open();
  } catch (const StoreError& error) {
    if (!error.is_corruption()) {
      throw;
    }
    replace();
  }
}

void SnapshotStore::open() {
  database_.emplace(file_, Database::Access::kWrite).run_script(kSchema);
}

void SnapshotStore::replace() {
  spdlog::warn("{} is damaged; snapshots will be rebuilt from the journal", file_.string());
  database_.reset();
  for (const char* suffix : {"", "-wal", "-shm"}) {
    std::error_code ignored;
    std::filesystem::remove(file_.string() + suffix, ignored);
  }
  open();
}

void SnapshotStore::attempt(const std::function<void(Database&)>& work) {
  const std::lock_guard lock(mutex_);
  try {
    try {
      if (database_) {
        work(*database_);
      }
    } catch (const StoreError& error) {
      if (!error.is_corruption() || !writes_) {
        throw;
      }
      replace();
    }
  } catch (const StoreError& error) {
    spdlog::warn("going on without a snapshot: {}", error.what());
  }
}

std::optional<std::string> SnapshotStore::load(const SnapshotOwner& owner, std::uint64_t digest) {
  std::optional<std::string> body;
  std::int64_t expected = 0;
  attempt([&](Database& database) {
    Rows rows = database.query(
        "SELECT checksum, body FROM snapshots "
        "WHERE fleet = ? AND tail = ? AND control_point = ? AND digest = ? AND version = ?",
        owner.fleet, owner.tail, owner.control_point, as_integer(digest), version_);
    if (rows.next()) {
      expected = rows.integer(0);
      body = rows.bytes(1);
    }
  });
  if (body && checksum(*body, digest) != expected) {
    spdlog::warn("a snapshot of tail {} is damaged; rebuilding it from the journal", owner.tail);
    return std::nullopt;
  }
  return body;
}

void SnapshotStore::attempt_write(const std::function<void(Database&)>& work) {
  if (writes_) {
    attempt(work);
  }
}

void SnapshotStore::save(const SnapshotOwner& owner, std::uint64_t digest,
                         const std::string& body) {
  const std::int64_t sum = checksum(body, digest);
  attempt_write([&](Database& database) {
    database.execute("INSERT OR REPLACE INTO snapshots VALUES (?, ?, ?, ?, ?, ?, ?)", owner.fleet,
                     owner.tail, owner.control_point, as_integer(digest), version_, sum,
                     Blob{body});
  });
}

void SnapshotStore::keep_only(const SnapshotOwner& owner, std::span<const std::uint64_t> digests) {
  attempt_write([&](Database& database) {
    for (const std::int64_t digest : integers(database.query(
             "SELECT digest FROM snapshots WHERE fleet = ? AND tail = ? AND control_point = ?",
             owner.fleet, owner.tail, owner.control_point))) {
      if (std::ranges::count(digests, digest, as_integer) == 0) {
        database.execute(
            "DELETE FROM snapshots "
            "WHERE fleet = ? AND tail = ? AND control_point = ? AND digest = ?",
            owner.fleet, owner.tail, owner.control_point, digest);
      }
    }
  });
}

void SnapshotStore::keep_fleets(std::span<const FleetId> fleets) {
  attempt_write([&](Database& database) {
    for (const FleetId fleet : integers(database.query("SELECT DISTINCT fleet FROM snapshots"))) {
      if (std::ranges::count(fleets, fleet) == 0) {
        database.execute("DELETE FROM snapshots WHERE fleet = ?", fleet);
      }
    }
  });
}

std::size_t SnapshotStore::count_damaged() {
  const std::lock_guard lock(mutex_);
  std::size_t damaged = 0;
  if (database_) {
    for (Rows rows = database_->query("SELECT checksum, body, digest FROM snapshots");
         rows.next();) {
      damaged += rows.integer(0) == checksum(rows.bytes(1), rows.integer(2)) ? 0 : 1;
    }
  }
  return damaged;
}

}  // namespace fleettwin
