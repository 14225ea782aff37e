#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/importers/table/table_search.h"

namespace fleettwin {

/// Fills the empty cells that merged ones leave when a sheet is saved as text.
///
/// A cell that was forgotten looks the same, and filling it would give one tail another's records.
/// So a column is filled only if all of it has the shape that merging leaves: no value is written
/// again under itself, two or more cells are empty, and at least half of the values have an empty
/// cell under them.
class FillDown {
 public:
  /// `table` must outlive it.
  FillDown(const FoundTable& table, std::size_t column) : table_(&table), column_(column) {}

  /// Nothing is filled if the numbers in this column fall within one value's rows, as flight
  /// numbers do where the next tail's name is missing.
  void require_rising(std::size_t column) { rising_ = column; }
  /// A value does not carry on into a row on which this column has a new one.
  void keep_within(std::size_t column) { outer_ = column; }

  /// Give it every row in order. Returns whether it filled this one's cell.
  bool fill(Record& row);
  std::size_t column() const { return column_; }

 private:
  bool has_merged_shape() const;

  const FoundTable* table_;
  std::size_t column_;
  std::optional<std::size_t> rising_;
  std::optional<std::size_t> outer_;
  std::optional<bool> is_merged_;
  Cell above_;
  std::string outer_above_;
  std::size_t line_above_ = 0;
};

}  // namespace fleettwin
