#pragma once

#include <google/protobuf/timestamp.pb.h>

#include <map>
#include <set>
#include <stdexcept>

#include "client/importers/table/table_search.h"

namespace fleettwin {

/// Why a cell cannot be read, in words that follow its heading.
class CellFault : public std::runtime_error {
 public:
  /// `kind` is as in Faults::add.
  explicit CellFault(const std::string& reason, const char* of_kind = "")
      : std::runtime_error(reason), kind(of_kind) {}

  const char* kind;
};

/// A number's text, and the unit that follows it in its cell, as in "2.5 mm".
std::pair<std::string_view, std::string_view> split_unit(std::string_view text);

/// How one table writes its numbers and dates. A cell that could be read in two ways is settled by
/// the user's options or by the table's other cells, which are searched only then. Methods throw
/// CellFault.
class Conventions {
 public:
  /// `table` must outlive it.
  Conventions(const FoundTable& table, const FileOptions& options)
      : table_(&table), mark_(options.decimal), order_(options.dates) {}

  /// Only such columns are searched for the decimal mark.
  void add_number_column(std::size_t column) { number_columns_.insert(column); }
  void assume_order(DateOrder order) { order_ = order_ == DateOrder::kUnknown ? order : order_; }

  /// "1,234" is either 1.234 or 1234. For a measurement, only a cell of the same column is evidence
  /// enough for the larger value. For a count, a cell of any column is.
  double number(std::string_view text, std::size_t line, std::size_t column, bool is_count);
  google::protobuf::Timestamp date(const std::string& text, std::size_t column);

 private:
  struct MarkOnLine {
    DecimalMark mark = DecimalMark::kUnknown;
    std::size_t line = 0;
  };

  DecimalMark resolve_mark(std::string_view text, std::size_t column, bool is_count);
  MarkOnLine first_mark_in(const std::set<std::size_t>& columns);
  const std::vector<DateOrder>& orders_in(std::size_t column);

  const FoundTable* table_;
  DecimalMark mark_;
  /// Where the table showed its mark. 0 if the user gave it.
  std::size_t mark_line_ = 0;
  DateOrder order_;
  std::set<std::size_t> number_columns_;
  std::map<std::set<std::size_t>, MarkOnLine> searched_;
  std::vector<DateOrder> orders_;
};

}  // namespace fleettwin
