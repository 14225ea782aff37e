#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace fleettwin {

struct Cell {
  /// Without spaces at its ends.
  std::string text;
  /// A workbook's number, whose text is in no locale.
  bool is_number = false;
};

struct Record {
  /// The line on which it starts, or a workbook's row.
  std::size_t line = 0;
  std::vector<Cell> cells;

  const std::string& text(std::size_t column) const;
  /// How many cells are not empty.
  std::size_t filled() const;
};

/// A table's rows, one at a time, without the empty ones.
class Records {
 public:
  static constexpr std::size_t kMostColumns = 16384;
  static constexpr std::size_t kLongestRecord = 1 << 20;

  virtual ~Records() = default;

  /// Returns false after the last. Throws FileError if the rest cannot be read.
  virtual bool next(Record& record) = 0;
};

/// Starts at the first row each time that it is called.
using RecordSource = std::function<std::unique_ptr<Records>()>;

/// Without the spaces, visible or not, that editors and spreadsheets leave at a cell's ends.
std::string_view trimmed(std::string_view text);

}  // namespace fleettwin
