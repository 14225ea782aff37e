#include "client/importers/table/fill_down.h"

#include <algorithm>
#include <utility>

#include "client/importers/table/faults.h"
#include "client/importers/table/values/numbers.h"

namespace fleettwin {

bool FillDown::fill(Record& row) {
  const bool follows = std::exchange(line_above_, row.line) + 1 == row.line;
  if (outer_ && row.text(*outer_) != outer_above_) {
    outer_above_ = row.text(*outer_);
    above_ = {};
  }
  if (!row.text(column_).empty()) {
    above_ = row.cells[column_];
    return false;
  }
  // After a blank row come totals, or another tail.
  if (!follows || above_.text.empty()) {
    above_ = {};
    return false;
  }
  if (!is_merged_) {
    is_merged_ = has_merged_shape();
  }
  if (*is_merged_) {
    row.cells.resize(std::max(row.cells.size(), column_ + 1));
    row.cells[column_] = above_;
  }
  return *is_merged_;
}

bool FillDown::has_merged_shape() const {
  std::size_t values = 0;
  std::size_t spanning = 0;
  std::size_t empty = 0;
  std::string value;
  std::string outer;
  bool was_empty = false;
  double number = 0;
  try {
    Record row;
    for (const auto rows = table_->rows(); rows->next(row);) {
      if (outer_ && !row.text(*outer_).empty() && row.text(*outer_) != outer) {
        outer = row.text(*outer_);
        value.clear();
      }
      const bool is_empty = row.text(column_).empty();
      const double before = number;
      number = rising_ ? read_number(row.text(*rising_), DecimalMark::kPoint).value_or(number) : 0;
      if (is_empty ? number < before : row.text(column_) == value) {
        return false;
      }
      if (!is_empty) {
        value = row.text(column_);
        ++values;
      } else if (values > 0) {
        ++empty;
        spanning += was_empty ? 0 : 1;
      }
      was_empty = is_empty;
    }
  } catch (const FileError&) {
    return false;  // It is reported when its row is reached.
  }
  return empty >= 2 && 2 * spanning >= values;
}

}  // namespace fleettwin
