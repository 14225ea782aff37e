#pragma once

#include <google/protobuf/message.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "proto/json.h"

namespace fleettwin {

enum class Format : std::uint8_t { kTable, kCsv, kJson };

/// Rows to print, aligned for people or as CSV for scripts.
class Table {
 public:
  enum class Kind : std::uint8_t { kText, kNumber };

  struct Heading {
    std::string name;
    Kind kind = Kind::kNumber;
  };

  explicit Table(std::vector<Heading> headings) : headings_(std::move(headings)) {}

  /// One cell for each heading. Any further cells are not printed.
  void add(std::vector<std::string> row) { rows_.push_back(std::move(row)); }

  /// Columns that are empty throughout are left out.
  std::string aligned() const;
  /// Text that a spreadsheet would run as a formula gets a leading apostrophe.
  std::string csv() const;

 private:
  std::vector<Heading> headings_;
  std::vector<std::vector<std::string>> rows_;
};

inline Table::Heading text_column(std::string name) {
  return {std::move(name), Table::Kind::kText};
}

/// Prints the table, or for JSON the message that it was made from.
void print(Format format, const Table& table, const google::protobuf::Message& message);

/// Replaces what is there.
void write_file(const std::filesystem::path& file, const std::string& text);

/// "1 flight", "2 flights".
std::string count_of(std::uint64_t count, std::string_view noun);

}  // namespace fleettwin
