#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "client/importers/table/input_table.h"

namespace fleettwin {

/// Checks that raw samples are in order of time, if a column gives each one's time or number.
/// Sorted by any other column, they would lose nearly all their cycles.
class SampleTimes {
 public:
  /// Find the table's other columns first.
  explicit SampleTimes(InputTable& table);

  void check_row(InputTable& table, const std::string& tail, std::uint32_t flight);

 private:
  /// In both of the ways that a cell can be read: by each decimal mark, or each order of dates.
  using Time = std::array<double, 2>;

  std::optional<InputTable::Column> column_;
  std::map<std::pair<std::string, std::uint32_t>, Time> latest_;
};

}  // namespace fleettwin
