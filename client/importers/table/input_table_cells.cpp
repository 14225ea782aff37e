// InputTable's checks of a workbook's cells, which can show something other than they store.

#include <fmt/core.h>

#include <algorithm>

#include "client/importers/table/input_table.h"
#include "proto/suggestion.h"

namespace fleettwin {

// Neither using a struck-out row nor dropping it is safe: it may be a flight, or a crack.
void InputTable::check_cells() {
  for (Column column = 0; column < row_.cells.size(); ++column) {
    const Cell& cell = row_.cells[column];
    if (!is_used(column)) {
      if (cell.is_struck_out && column != unused_ && bound_named_by(cell.text) != Bound::kNone) {
        refuse_row(fmt::format("the sign {} is struck out; delete it, or remove the strike-through",
                               quote(cell.text)));
      } else if (cell.is_struck_out) {
        note_once("struck out", fmt::format("line {} is read, although its cell {} is struck out",
                                            row_.line, quote(cell.text)));
      }
    } else if (cell.is_struck_out) {
      if (faulty_.empty()) {
        refuse_row(fmt::format("{} under {} is struck out, wholly or in part; delete what no "
                               "longer holds, or remove the strike-through",
                               quote(cell.text), quote(headings_[column].text)),
                   "struck out");
      }
      faulty_.insert(column);
    } else if (const std::string fault = fault_of(cell, uses_[column].value()); !fault.empty()) {
      record(column, CellFault(fault));
    }
  }
}

std::string InputTable::fault_of(const Cell& cell, const ColumnUse& use) const {
  using enum Quantity;
  const bool is_numeric = use.quantity != kText && use.quantity != kDate;
  switch (cell.caveat) {
    case Cell::Caveat::kUncomputed:
      return fmt::format(
          "must be {}, not a formula that was never computed; open the workbook in a spreadsheet, "
          "recalculate all of it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it",
          is_numeric ? "a finite number" : "a value");
    case Cell::Caveat::kCovered:
      return "has a value that a merged cell hides; unmerge the cells, and check them";
    case Cell::Caveat::kScaled:
      return is_numeric && !options_.units.contains(use.name)
                 ? fmt::format(
                       "is shown in thousands or millions, with no unit; clear its format to "
                       "read the stored number, or say --unit {}=UNIT to read the shown one",
                       use.name)
                 : "";
    case Cell::Caveat::kPercent:
      return is_numeric && use.quantity != kRatio && use.quantity != kLoad && use.quantity != kOwn
                 ? "is shown as a percentage, which it cannot be; clear its format"
                 : "";
    case Cell::Caveat::kHidesDays:
      return is_numeric ? "stores a day or more, which its format hides; format it as [h]:mm" : "";
    case Cell::Caveat::kNone:
      break;
  }
  return "";
}

// As where a record is two rows high, and only its remarks are not merged.
bool InputTable::continues_row_above() const {
  bool has_merged = false;
  for (Column column = 0; column < row_.cells.size(); ++column) {
    const Cell& cell = row_.cells[column];
    if (is_used(column) && !cell.text.empty() && !cell.is_from_above) {
      return false;
    }
    has_merged = has_merged || (is_used(column) && cell.is_from_above);
  }
  // A number of its own may be a second measurement, or the time of another sample.
  return has_merged && std::ranges::none_of(row_.cells, [](const Cell& cell) {
           return !cell.is_from_above &&
                  (cell.is_number || bound_named_by(cell.text) != Bound::kNone);
         });
}

void InputTable::refuse_if_merged(Column column) {
  if (is_merged(column)) {
    record(column, CellFault("is merged with the cell above, so it would count twice; unmerge "
                             "them, and give each row its own"));
  }
}

}  // namespace fleettwin
