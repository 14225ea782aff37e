#pragma once

// Private to workbook.cpp and worksheet.cpp.

#include <map>
#include <string>
#include <vector>

#include "client/importers/table/formats/package.h"
#include "client/importers/table/formats/records.h"

namespace fleettwin {

/// Rows and columns count from 1.
struct MergedRange {
  std::size_t first_row = 0;
  std::size_t last_row = 0;
  std::size_t first_column = 0;
  std::size_t last_column = 0;
};

/// What a worksheet says only after its rows, but what is needed to read them.
struct SheetSurvey {
  /// By first row.
  std::vector<MergedRange> merged;
  bool asks_for_calculation = false;
  /// Whether any formula has a saved value other than 0.
  bool has_results = false;
};

/// A fault of the part is left for the reading of its rows to report.
SheetSurvey survey_sheet(const Package& package, const std::string& part);

/// From 1 for "A7". 0 if there is no reference.
std::size_t column_of(std::string_view reference);

/// Repeats each merged range's value down its first column, as the rows go by in order.
class MergedCells {
 public:
  /// `ranges` must outlive it.
  explicit MergedCells(const std::vector<MergedRange>& ranges) : ranges_(&ranges) {}

  /// Returns how many bytes it added.
  std::size_t fill(Record& row);

 private:
  struct OpenRange {
    MergedRange range;
    Cell value;
  };

  const std::vector<MergedRange>* ranges_;
  std::size_t next_ = 0;
  /// By first column.
  std::map<std::size_t, OpenRange> open_;
};

}  // namespace fleettwin
