#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace fleettwin {

struct Cell {
  /// Why a workbook's cell may not mean what its text says.
  enum class Caveat : std::uint8_t {
    kNone,
    /// A formula with no result. Its text is no number.
    kUncomputed,
    /// A merged cell with another value lies over it.
    kCovered,
    /// It is shown in thousands with no unit. Its text is the shown number.
    kScaled,
    /// Its text is the stored number: 0.4 for 40%.
    kPercent,
    /// A time of day that stores whole days too.
    kHidesDays,
  };

  /// Without spaces at its ends.
  std::string text;
  /// A workbook's number, whose text is in no locale.
  bool is_number = false;
  Caveat caveat = Caveat::kNone;
  /// Wholly or in part.
  bool is_struck_out = false;
  /// It repeats the first row of a merged range.
  bool is_from_above = false;
};

struct Record {
  /// The line on which it starts, or a workbook's row.
  std::size_t line = 0;
  std::vector<Cell> cells;

  const std::string& text(std::size_t column) const;
  /// How many cells are not empty.
  std::size_t filled() const;
  /// Their texts, with spaces between them.
  std::string joined() const;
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
