#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "server/store/store_error.h"

struct sqlite3;
struct sqlite3_stmt;

namespace fleettwin {

/// Bytes to bind as a blob, not as text.
struct Blob {
  std::string_view bytes;
};

/// One run of a prepared statement.
class Rows {
 public:
  explicit Rows(sqlite3_stmt* statement) : statement_(statement) {}

  /// Binds the next parameter. Text and blobs are copied.
  void bind(std::int64_t value);
  void bind(std::string_view text);
  void bind(Blob blob);

  /// Moves to the next row, and returns false if there is none.
  bool next();
  std::int64_t integer(int column) const;
  std::string bytes(int column) const;

  /// The result of `read(*this)` for each remaining row.
  template <class Read>
  auto collect(const Read& read) {
    std::vector<decltype(read(*this))> all;
    while (next()) {
      all.push_back(read(*this));
    }
    return all;
  }

 private:
  struct Reset {
    void operator()(sqlite3_stmt* statement) const;
  };

  std::unique_ptr<sqlite3_stmt, Reset> statement_;
  int bound_ = 0;
};

/// A connection, for one thread at a time. Every failure throws StoreError.
class Database {
 public:
  enum class Access : std::uint8_t { kRead, kWrite };

  Database(const std::filesystem::path& file, Access access);

  /// Runs statements that have no parameters.
  void run_script(const std::string& sql);

  /// Starts a statement, which is prepared once and kept. Values are always bound, never spliced.
  template <class... Values>
  Rows query(std::string_view sql, const Values&... values) {
    Rows rows(prepared(sql));
    (rows.bind(values), ...);
    return rows;
  }

  template <class... Values>
  void execute(std::string_view sql, const Values&... values) {
    query(sql, values...).next();
  }

  /// The first column of a statement's first row, or zero if it has no rows.
  template <class... Values>
  std::int64_t integer(std::string_view sql, const Values&... values) {
    Rows rows = query(sql, values...);
    return rows.next() ? rows.integer(0) : 0;
  }

  /// Empties the write-ahead log, if its readers finish within that time. It never throws.
  void try_checkpoint(std::chrono::milliseconds timeout) noexcept;

  /// Commits what `writes` does, or nothing of it if anything throws.
  template <class Writes>
  void transaction(const Writes& writes) {
    execute("BEGIN IMMEDIATE");
    try {
      writes();
      execute("COMMIT");
    } catch (...) {
      roll_back();
      throw;
    }
  }

 private:
  struct Close {
    void operator()(sqlite3* connection) const;
    void operator()(sqlite3_stmt* statement) const;
  };

  sqlite3_stmt* prepared(std::string_view sql);
  void roll_back() noexcept;

  std::unique_ptr<sqlite3, Close> connection_;
  std::map<std::string, std::unique_ptr<sqlite3_stmt, Close>, std::less<>> statements_;
};

}  // namespace fleettwin
