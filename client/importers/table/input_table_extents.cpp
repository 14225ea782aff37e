// InputTable's columns that hold twice or half of what is asked for.

#include <fmt/core.h>

#include "client/importers/table/input_table.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

bool is_range(const std::string& name) {
  return name == "stress_range" || name == "delta_k";
}

std::string halving_mend(const std::string& name) {
  return fmt::format(
      "if the fleet's sizes are half lengths, say --unit {0}=halved, and if they are measured as "
      "these are, --unit {0}=as-is",
      name);
}

std::string doubling_mend(const std::string& name) {
  return fmt::format("say --unit {0}=doubled or --unit {0}=as-is", name);
}

}  // namespace

// Empty unless a title or a remark suggests that the column holds twice or half of what it should.
std::string InputTable::doubt_of_extent(std::string_view text, const ColumnUse& use) const {
  if (use.quantity != Quantity::kLength) {
    return is_range(use.name) && speaks_of_amplitude(text)
               ? "an amplitude; " + doubling_mend(use.name)
               : "";
  }
  if (speaks_of_total_length(text)) {
    return "a total length; " + halving_mend(use.name);
  }
  return size_meaning_ == SizeMeaning::kWholeLength && speaks_of_half_length(text)
             ? "a half length; " + doubling_mend(use.name)
             : "";
}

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
        fmt::format("the column {} is a half length, but an edge crack's size is its length; {}",
                    heading, doubling_mend(use.name)));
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
  } else if (extent == Extent::kUnsaid) {
    for (const Record& row : found_.preamble) {
      if (const std::string doubt = doubt_of_extent(row.joined(), use); !doubt.empty()) {
        faults_.add(row.line, "this speaks of " + doubt);
      }
    }
  } else if (use.quantity == Quantity::kLength) {
    choose_length_scale(column, extent, use);
  } else if (extent == Extent::kAmplitude && is_range(use.name)) {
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

void InputTable::check_extent_beside(Column column) {
  const ColumnUse& use = uses_.at(column).value();
  if (use.is_scale_given || use.scale != 1) {
    return;
  }
  for (Column other = 0; other < row_.cells.size(); ++other) {
    if (is_read(other) || text(other).empty()) {
      continue;
    }
    if (const std::string doubt = doubt_of_extent(text(other), use); !doubt.empty()) {
      record(column,
             CellFault(fmt::format("is beside {}, so it may be {}", quote(text(other)), doubt),
                       "extent in doubt"));
    }
  }
}

}  // namespace fleettwin
