#pragma once

#include <google/protobuf/message.h>

#include <filesystem>
#include <string>
#include <vector>

#include "client/cli/options/command_line.h"
#include "proto/json.h"

namespace fleettwin::cli {

/// Rows to print, aligned for people or as CSV for scripts.
class Table {
 public:
  /// A bare name heads a column of numbers.
  struct Heading {
    Heading(const char* title) : name(title) {}
    Heading(std::string title, bool of_text = false) : name(std::move(title)), is_text(of_text) {}

    std::string name;
    bool is_text = false;
  };

  /// The columns of `if_used` follow the others. One that is empty throughout is left out of CSV
  /// too.
  explicit Table(std::vector<Heading> headings, const std::vector<Heading>& if_used = {})
      : always_(headings.size()), headings_(std::move(headings)) {
    headings_.insert(headings_.end(), if_used.begin(), if_used.end());
  }

  /// One cell for each heading. Any further cells are not printed.
  void add(std::vector<std::string> row) { rows_.push_back(std::move(row)); }

  /// Columns that are empty throughout are left out.
  std::string aligned() const;
  /// Text that a spreadsheet would run as a formula gets a leading apostrophe.
  std::string csv() const;

 private:
  std::size_t always_;
  std::vector<Heading> headings_;
  std::vector<std::vector<std::string>> rows_;
};

inline Table::Heading text_column(std::string name) {
  return {std::move(name), /*of_text=*/true};
}

/// Prints the table, or for JSON the message that it was made from.
void print(Format format, const Table& table, const google::protobuf::Message& message);

/// Replaces what is there.
void write_file(const std::filesystem::path& file, const std::string& text);

}  // namespace fleettwin::cli
