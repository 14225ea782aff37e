#pragma once

#include <optional>
#include <vector>

#include "client/importers/table/input_table.h"

namespace fleettwin {

/// Reads a size with the bound that its own cell gives, or any cell of its row that nothing else
/// reads, such as a ">" under "Qualifier".
class BoundColumns {
 public:
  BoundColumns(InputTable& table, InputTable::Column size);

  std::pair<Bound, double> read_size(InputTable& table) const;
  /// The bound of the row's other cells alone.
  Bound read_beside(InputTable& table) const;

 private:
  /// What a heading says of its column.
  enum class Role : std::uint8_t { kUnknown, kBounds, kPlacesOrPeople };

  Bound read_cell(InputTable& table, InputTable::Column column) const;

  InputTable::Column size_;
  /// By column.
  std::vector<Role> roles_;
};

}  // namespace fleettwin
