#include "server/store/sqlite.h"

#include <fmt/core.h>
#include <sqlite3.h>

namespace fleettwin {
namespace {

constexpr int kBusyMilliseconds = 10'000;

void check(int result, sqlite3* connection) {
  if (result == SQLITE_OK || result == SQLITE_ROW || result == SQLITE_DONE) {
    return;
  }
  const char* file = sqlite3_db_filename(connection, "main");
  throw StoreError(fmt::format("{} in {}", sqlite3_errmsg(connection),
                               std::filesystem::path(file).filename().string()),
                   result == SQLITE_CORRUPT || result == SQLITE_NOTADB);
}

// SQLite takes a null pointer for NULL, not for an empty string.
const char* start_of(std::string_view bytes) {
  return bytes.empty() ? "" : bytes.data();
}

}  // namespace

void Rows::Reset::operator()(sqlite3_stmt* statement) const {
  sqlite3_reset(statement);
  sqlite3_clear_bindings(statement);
}

void Rows::bind(std::int64_t value) {
  check(sqlite3_bind_int64(statement_.get(), ++bound_, value), sqlite3_db_handle(statement_.get()));
}

void Rows::bind(std::string_view text) {
  check(sqlite3_bind_text64(statement_.get(), ++bound_, start_of(text), text.size(),
                            SQLITE_TRANSIENT, SQLITE_UTF8),
        sqlite3_db_handle(statement_.get()));
}

void Rows::bind(Blob blob) {
  check(sqlite3_bind_blob64(statement_.get(), ++bound_, start_of(blob.bytes), blob.bytes.size(),
                            SQLITE_TRANSIENT),
        sqlite3_db_handle(statement_.get()));
}

bool Rows::next() {
  const int result = sqlite3_step(statement_.get());
  check(result, sqlite3_db_handle(statement_.get()));
  return result == SQLITE_ROW;
}

std::int64_t Rows::integer(int column) const {
  return sqlite3_column_int64(statement_.get(), column);
}

std::string Rows::bytes(int column) const {
  const auto* start = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
  const int size = sqlite3_column_bytes(statement_.get(), column);
  return start == nullptr ? std::string() : std::string(start, size);
}

void Database::Close::operator()(sqlite3* connection) const {
  sqlite3_close_v2(connection);
}

void Database::Close::operator()(sqlite3_stmt* statement) const {
  sqlite3_finalize(statement);
}

Database::Database(const std::filesystem::path& file, Access access) {
  const int mode =
      access == Access::kRead ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
  sqlite3* connection = nullptr;
  const int result = sqlite3_open_v2(std::filesystem::absolute(file).c_str(), &connection,
                                     mode | SQLITE_OPEN_NOMUTEX, nullptr);
  connection_.reset(connection);
  if (result != SQLITE_OK) {
    throw StoreError(fmt::format("cannot open {}: {}", file.string(), sqlite3_errstr(result)));
  }
  sqlite3_busy_timeout(connection, kBusyMilliseconds);
}

void Database::run_script(const std::string& sql) {
  check(sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr), connection_.get());
}

sqlite3_stmt* Database::prepared(std::string_view sql) {
  auto kept = statements_.find(sql);
  if (kept == statements_.end()) {
    std::string text(sql);
    sqlite3_stmt* statement = nullptr;
    check(sqlite3_prepare_v3(connection_.get(), text.c_str(), -1, SQLITE_PREPARE_PERSISTENT,
                             &statement, nullptr),
          connection_.get());
    kept = statements_.emplace(std::move(text), statement).first;
  }
  return kept->second.get();
}

void Database::try_checkpoint(std::chrono::milliseconds timeout) noexcept {
  sqlite3* connection = connection_.get();
  sqlite3_busy_timeout(connection, static_cast<int>(timeout.count()));
  sqlite3_wal_checkpoint_v2(connection, nullptr, SQLITE_CHECKPOINT_TRUNCATE, nullptr, nullptr);
  sqlite3_busy_timeout(connection, kBusyMilliseconds);
}

void Database::roll_back() noexcept {
  // After some errors SQLite has rolled back by itself, and this fails harmlessly.
  sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

}  // namespace fleettwin
