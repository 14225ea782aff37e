// InputTable's columns that hold twice or half of what is asked for.

#include <fmt/core.h>

#include "client/importers/table/input_table.h"
#include "proto/suggestion.h"

namespace fleettwin {

// Halving a size lengthens a life, so that is done unasked only where the geometry settles it.
void InputTable::choose_length_scale(Column column, Extent extent, ColumnUse& use) {
  const std::string heading = quote(headings_[column].text);
  const bool is_total = extent == Extent::kTipToTip || extent == Extent::kTotalLength;
  if (is_total && size_meaning_ == SizeMeaning::kHalfLength) {
    use.scale = 0.5;
    note(
        fmt::format("the column {} is a total length, and a centre crack's size is a half length, "
                    "so it is halved, with its sd",
                    heading));
  } else if (extent == Extent::kTotalLength && size_meaning_ == SizeMeaning::kWholeLength) {
    note(
        fmt::format("the column {} is not halved, as an edge crack's size is its length", heading));
  } else if (is_total) {
    refuse_row(fmt::format("the column {} is a total length; {}", heading, halving_mend(use.name)));
  } else if (extent == Extent::kHalfLength && size_meaning_ == SizeMeaning::kWholeLength) {
    refuse_row(
        fmt::format("the column {0} is a half length, but an edge crack's size is its "
                    "length; say --unit {1}=doubled or --unit {1}=as-is",
                    heading, use.name));
  } else if (extent == Extent::kUnsaid) {
    for (const Record& row : found_.preamble) {
      if (speaks_of_total_length(row.joined())) {
        faults_.add(row.line, "this speaks of a total length; " + halving_mend(use.name));
      }
    }
  }
}

void InputTable::choose_scale(Column column, Extent extent, ColumnUse& use) {
  const std::string heading = quote(headings_[column].text);
  if (use.is_scale_given) {
    if (use.scale != 1) {
      note(fmt::format("the column {} is {}", heading, use.scale < 1 ? "halved" : "doubled"));
    } else if (extent != Extent::kUnsaid) {
      note(fmt::format("the column {} is neither halved nor doubled", heading));
    }
  } else if (use.quantity == Quantity::kLength) {
    choose_length_scale(column, extent, use);
  } else if (extent == Extent::kAmplitude &&
             (use.name == "stress_range" || use.name == "delta_k")) {
    use.scale = 2;
    note(
        fmt::format("the column {} is an amplitude, so it is doubled to give the range (if it is "
                    "the range, say --unit {}=as-is)",
                    heading, use.name));
  } else if (extent == Extent::kAmplitude) {
    refuse_row(
        fmt::format("the column {0} is an amplitude, which {1} is not; read it with --column "
                    "stress_range=HEADING, or say --unit {1}=as-is",
                    heading, use.name));
  }
}

std::string InputTable::halving_mend(const std::string& name) {
  return fmt::format(
      "if the fleet's sizes are half lengths, say --unit {0}=halved, and if they are measured as "
      "these are, --unit {0}=as-is",
      name);
}

void InputTable::check_extent_beside(Column column) {
  const ColumnUse& use = uses_.at(column).value();
  if (use.is_scale_given || use.scale != 1) {
    return;
  }
  for (Column other = 0; other < row_.cells.size(); ++other) {
    if (!is_read(other) && !text(other).empty() && speaks_of_total_length(text(other))) {
      record(column, CellFault(fmt::format("may be a total length, as its row has {}; {}",
                                           quote(text(other)), halving_mend(use.name)),
                               "total length"));
    }
  }
}

}  // namespace fleettwin
