// InputTable's rows: from cells to values.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include "client/importers/table/input_table.h"
#include "client/importers/table/values/dates.h"
#include "client/importers/table/values/numbers.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

constexpr InputTable::Column kWholeRow = std::numeric_limits<InputTable::Column>::max();

}  // namespace

bool InputTable::next() {
  if (next_leaving_faults()) {
    return true;
  }
  faults_.raise();
  return false;
}

bool InputTable::next_leaving_faults() {
  if (!rows_) {
    finish_header();
    rows_ = found_.rows();
  }
  faulty_.clear();
  if (!read_row()) {
    if (row_count_ == 0 && faults_.count() == 0) {
      faults_.add(0, found_.header.line > 0 ? "has no rows under its header" : "has no numbers");
    }
    return false;
  }
  ++row_count_;
  options_.on_line(row_.line);
  if (found_.delimiter == 0) {
    check_cells();
  }
  check_width();
  for (FillDown& column : filled_) {
    if (column.fill(row_) && !noted_.contains(headings_[column.column()].text)) {
      const std::string& heading = headings_[column.column()].text;
      note_once(heading,
                fmt::format("an empty cell under {} is read as the one above it, as merged "
                            "cells leave them; the first is on line {}",
                            quote(heading), row_.line));
    }
  }
  return true;
}

void InputTable::note_once(const std::string& kind, const std::string& text) {
  if (noted_.insert(kind).second) {
    note(text);
  }
}

// Files that were joined end to end repeat their header.
bool InputTable::read_row() {
  const auto is_header = [&] {
    return std::ranges::equal(row_.cells, found_.header.cells, {}, &Cell::text, &Cell::text);
  };
  try {
    while (rows_->next(row_)) {
      if (row_.line != unit_line_ && !is_header() &&
          (found_.delimiter != 0 || !continues_row_above())) {
        return true;
      }
    }
  } catch (const FileError& error) {
    faults_.add_last(error);
  }
  return false;
}

// A value too many is most likely the second half of a number with a comma in it.
void InputTable::check_width() {
  const std::size_t width = headings_.size();
  if (row_.cells.size() <= width) {
    return;
  }
  const bool has_commas = found_.delimiter == ',';
  const bool has_spilled = has_commas && !uses_.back() && is_number(row_.text(width - 1));
  const auto is_filled = [](const Cell& cell) { return !cell.text.empty(); };
  const auto is_numeric = [](const Cell& cell) { return is_number(cell.text); };
  const auto beyond = std::span(row_.cells).subspan(width);
  // In a workbook nothing shifts, and a remark may stand beside any row.
  if (!has_spilled &&
      std::ranges::none_of(beyond, found_.delimiter == 0 ? +is_numeric : +is_filled)) {
    return;
  }
  refuse_row(found_.header.line == 0
                 ? "each line must hold one number; if its commas are part of it, say --decimal"
                 : fmt::format("this row has {} cells, but the header has {}{}", row_.cells.size(),
                               width, has_commas ? "; a number with a comma needs quotes" : ""));
}

const std::string& InputTable::text(std::optional<Column> column) const {
  return row_.text(column.value_or(kWholeRow));
}

std::string InputTable::name(std::optional<Column> column) const {
  const std::string& cell = text(column);
  const std::size_t start = cell.find_first_not_of('\'');
  const bool is_escaped = start > 0 && start < cell.size() && cell.find_first_of("=+-@") == start;
  return cell.substr(is_escaped ? 1 : 0);
}

double InputTable::number(Column column) {
  try {
    return convert(column, text(column));
  } catch (const CellFault& fault) {
    record(column, fault);
    return 0;
  }
}

std::pair<Bound, double> InputTable::size(Column column) {
  const auto [bound, rest] = split_bound(text(column));
  refuse_if_merged(column);
  check_extent_beside(column);
  try {
    return {bound, convert(column, rest)};
  } catch (const CellFault& fault) {
    record(column, fault);
    return {bound, 0};
  }
}

std::string_view InputTable::stated_unit(Column column) const {
  const std::string_view own = split_unit(text(column)).second;
  const std::string& of_column = uses_.at(column).value().unit;
  if (!own.empty()) {
    return own;
  }
  return of_column.empty() ? text(unit_column_) : of_column;
}

double InputTable::convert(Column column, std::string_view cell) {
  if (cell.empty()) {
    throw CellFault("is empty");
  }
  const ColumnUse& use = uses_.at(column).value();
  if (const auto hours =
          use.quantity == Quantity::kDuration ? read_clock_hours(cell) : std::nullopt) {
    return *hours;
  }
  const auto [digits, unit] = split_unit(cell);
  const double factor = factor_of(column, unit);
  const double value =
      row_.cells[column].is_number
          ? read_number(digits, DecimalMark::kPoint).value_or(HUGE_VAL)
          : conventions_.number(digits, row_.line, column, use.quantity == Quantity::kCount);
  if (!std::isfinite(value * factor * use.scale)) {
    throw CellFault(fmt::format("must be a finite number, not {}", quote(cell)));
  }
  return use.scale * (factor == 1 ? value : without_rounding_noise(value * factor));
}

// `unit` is the cell's own.
double InputTable::factor_of(Column column, std::string_view unit) {
  ColumnUse& use = uses_.at(column).value();
  const bool is_measured = use.quantity == Quantity::kLength || use.quantity == Quantity::kStress;
  // A load that need not be a stress is converted only if its row says that it is one.
  if (unit.empty() &&
      (is_measured || (use.quantity == Quantity::kLoad && unit_column_ && use.unit.empty() &&
                       conversion(text(unit_column_), use.quantity, system_)))) {
    unit = text(unit_column_);
  }
  if (unit.empty() && use.unit.empty() && use.unit_source) {
    unit = split_unit(split_bound(text(use.unit_source)).second).second;
  }
  if (unit.empty()) {
    if (is_measured && use.unit.empty()) {
      check_unitless(use);
    }
    return use.factor;
  }
  const std::optional<double> factor = conversion(unit, use.quantity, system_);
  if (!factor || (!use.unit.empty() && *factor != use.factor)) {
    throw CellFault(fmt::format("cannot be in {}{}", quote(unit),
                                factor ? ", as its column is in " + use.unit : ""));
  }
  if (*factor != 1 && use.unitless_line > 0) {
    throw CellFault(fmt::format("is in {}, but on line {} it has no unit; give each its unit",
                                quote(unit), use.unitless_line),
                    "mixed units");
  }
  use.converted_line = *factor != 1 && use.converted_line == 0 ? row_.line : use.converted_line;
  return *factor;
}

// A number with no unit is in the fleet's, unless the file gives cause to doubt that.
void InputTable::check_unitless(ColumnUse& use) {
  if (use.converted_line > 0) {
    throw CellFault(fmt::format("has no unit, but on line {} it has one; give each its unit",
                                use.converted_line),
                    "mixed units");
  }
  use.unitless_line = use.unitless_line == 0 ? row_.line : use.unitless_line;
  for (Column other = 0; other < row_.cells.size() && !use.unit_source; ++other) {
    const std::string& cell = row_.text(other);
    if ((other >= uses_.size() || !uses_[other]) && !cell.empty() &&
        conversion(cell, use.quantity, system_).value_or(1) != 1) {
      throw CellFault(fmt::format("has no unit, but its row has {}; head that column \"unit\", or "
                                  "say --unit {}=UNIT",
                                  quote(cell), use.name),
                      "unit beside");
    }
  }
}

bool InputTable::may_be_split(Column column) const {
  const auto is_whole = [&](Column place) {
    return !text(place).empty() && text(place).find_first_not_of("0123456789") == std::string::npos;
  };
  return found_.delimiter == ',' && options_.decimal == DecimalMark::kUnknown && is_whole(column) &&
         is_whole(column + 1) && column + 2 < uses_.size() && !uses_[column + 2] &&
         is_number(text(column + 2));
}

double InputTable::not_negative(Column column) {
  const double value = number(column);
  if (value < 0) {
    refuse(column, "must be zero or more");
  }
  return value;
}

std::uint32_t InputTable::whole_number(Column column, std::uint32_t least) {
  const double value = number(column);
  if (value != std::floor(value) || value < least) {
    refuse(column, fmt::format("must be a whole number from {} up", least));
  } else if (value > std::numeric_limits<std::uint32_t>::max()) {
    refuse(column, "must be a smaller number");
  } else {
    return static_cast<std::uint32_t>(value);
  }
  return 0;
}

const google::protobuf::Timestamp& InputTable::convert_date(Column column) {
  if (text(column) != last_date_.first || last_date_.first.empty()) {
    std::string date = text(column);
    if (const auto days = read_serial_date(date)) {
      date = serial_date_text(*days, found_.counts_from_1904);
      note_once("serial dates",
                fmt::format("a number under {} is read as a spreadsheet's count of days: {} is {}",
                            quote(headings_[column].text), text(column), date.substr(0, 10)));
    }
    last_date_.second = conventions_.date(date, column);
    last_date_.first = text(column);
  }
  return last_date_.second;
}

google::protobuf::Timestamp InputTable::date(Column column) {
  try {
    return convert_date(column);
  } catch (const CellFault& fault) {
    record(column, fault);
    return last_date_.second;
  }
}

std::optional<google::protobuf::Timestamp> InputTable::date_if_clear(Column column) {
  try {
    return convert_date(column);
  } catch (const CellFault& fault) {
    note_once("unclear date",
              fmt::format("dates under {} that are in doubt are left out; on line {} it {}",
                          quote(headings_[column].text), row_.line, fault.what()));
    return std::nullopt;
  }
}

void InputTable::refuse(Column column, std::string_view reason) {
  record(column, CellFault(fmt::format("{}, not {}", reason, quote(text(column)))));
}

void InputTable::refuse_row(const std::string& reason, const std::string& kind) {
  faulty_.insert(kWholeRow);
  faults_.add(row_.line, reason, kind);
}

void InputTable::record(Column column, const CellFault& fault) {
  if (faulty_.insert(column).second) {
    // The heading is the user's text, and may hold line ends.
    const std::string heading =
        quote(found_.header.line > 0 ? headings_[column].text : "each line");
    faults_.add(row_.line,
                fmt::format("{} {}", heading.substr(1, heading.size() - 2), fault.what()),
                fault.kind);
  }
}

}  // namespace fleettwin
