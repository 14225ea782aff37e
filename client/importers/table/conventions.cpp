#include "client/importers/table/conventions.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "client/importers/table/faults.h"
#include "client/importers/table/values/bounds.h"
#include "client/importers/table/values/dates.h"
#include "client/importers/table/values/numbers.h"
#include "client/importers/table/values/units.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

constexpr std::array kOrders{DateOrder::kDayFirst, DateOrder::kMonthFirst, DateOrder::kYearFirst};

std::string_view name_of(DecimalMark mark) {
  return mark == DecimalMark::kComma ? "comma" : "point";
}

std::string_view name_of(DateOrder order) {
  return std::array{"", "dmy", "mdy", "ymd"}.at(static_cast<std::size_t>(order));
}

// Until `visit` returns false. A row that cannot be read is reported when its turn comes.
template <class Visit>
void search(const FoundTable& table, const Visit& visit) {
  try {
    Record row;
    for (const auto rows = table.rows(); rows->next(row) && visit(row);) {
    }
  } catch (const FileError&) {
    return;
  }
}

}  // namespace

std::pair<std::string_view, std::string_view> split_unit(std::string_view text) {
  const std::size_t end = text.find_last_of("0123456789") + 1;
  if (end == 0 || end == text.size() || !is_unit(text.substr(end))) {
    return {text, {}};
  }
  return {text.substr(0, end), trimmed(text.substr(end))};
}

double Conventions::number(std::string_view text, std::size_t line, std::size_t column,
                           bool is_count) {
  const bool has_comma = text.find(',') != std::string_view::npos;
  const bool is_plain =
      !has_comma && (mark_ == DecimalMark::kPoint || text.find('.') == std::string_view::npos);
  DecimalMark mark = is_plain ? DecimalMark::kPoint : mark_shown_by(text);
  if (mark == DecimalMark::kUnknown && is_number(text)) {
    mark = resolve_mark(text, column, is_count);
  }
  const std::optional<double> value = read_number(text, mark);
  if (!value) {
    throw CellFault(fmt::format("must be a finite number, not {}", quote(text)));
  }
  if (!is_plain && mark_ == DecimalMark::kUnknown) {
    mark_ = mark;
    mark_line_ = line;
  }
  if (!is_plain && mark != mark_) {
    throw CellFault(
        fmt::format("{} is written with a decimal {}, but {} a decimal {}", quote(text),
                    name_of(mark),
                    mark_line_ == 0 ? "--decimal says" : fmt::format("line {} with", mark_line_),
                    name_of(mark_)),
        "mixed marks");
  }
  return *value;
}

DecimalMark Conventions::resolve_mark(std::string_view text, std::size_t column, bool is_count) {
  if (mark_ != DecimalMark::kUnknown && mark_line_ == 0) {
    return mark_;
  }
  if (mark_ == DecimalMark::kUnknown) {
    const MarkOnLine first = first_mark_in(number_columns_);
    mark_ = first.mark;
    mark_line_ = first.line;
  }
  const DecimalMark written =
      text.find(',') == std::string_view::npos ? DecimalMark::kPoint : DecimalMark::kComma;
  // Where commas are decimal marks, programs do not also part the columns by them.
  const bool is_usual =
      written == DecimalMark::kPoint && (table_->delimiter == ',' || table_->delimiter == '\n');
  if (mark_ == written || (mark_ == DecimalMark::kUnknown && is_usual)) {
    return written;
  }
  if (mark_ != DecimalMark::kUnknown && (is_count || first_mark_in({column}).mark == mark_)) {
    return mark_;
  }
  throw CellFault(
      fmt::format("{} is ambiguous: --decimal point reads it as {}, and --decimal comma "
                  "as {}",
                  quote(text), read_number(text, DecimalMark::kPoint).value_or(0),
                  read_number(text, DecimalMark::kComma).value_or(0)),
      "decimal mark");
}

Conventions::MarkOnLine Conventions::first_mark_in(const std::set<std::size_t>& columns) {
  const auto [entry, is_new] = searched_.try_emplace(columns);
  MarkOnLine& first = entry->second;
  if (is_new) {
    search(*table_, [&](const Record& row) {
      return std::ranges::none_of(columns, [&](std::size_t column) {
        if (column < row.cells.size() && !row.cells[column].is_number) {
          first.mark = mark_shown_by(split_unit(split_bound(row.text(column)).second).first);
          first.line = first.mark == DecimalMark::kUnknown ? 0 : row.line;
        }
        return first.line > 0;
      });
    });
  }
  return first;
}

google::protobuf::Timestamp Conventions::date(const std::string& text, std::size_t column) {
  std::vector<DateOrder> fitting;
  std::set<std::int64_t> times;
  const auto try_orders = [&](const auto& orders) {
    fitting.clear();
    times.clear();
    for (const DateOrder order : orders) {
      if (const auto time = read_date(text, order)) {
        fitting.push_back(order);
        times.insert(time->seconds());
      }
    }
  };
  if (order_ != DateOrder::kUnknown) {
    try_orders(std::array{order_});
  } else if (try_orders(kOrders); times.size() > 1) {
    try_orders(orders_in(column));
  }
  if (times.size() == 1) {
    return read_date(text, fitting.front()).value_or(google::protobuf::Timestamp());
  }
  if (times.empty()) {
    throw CellFault(fmt::format(
        "must be a date like 2026-03-04, 4 Mar 2026 or 2026-03-04T09:30:00Z{}, not {}",
        order_ == DateOrder::kUnknown ? "" : fmt::format(", or in {} order", name_of(order_)),
        quote(text)));
  }
  std::vector<std::string> flags(fitting.size());
  std::ranges::transform(fitting, flags.begin(),
                         [](DateOrder order) { return fmt::format("--dates {}", name_of(order)); });
  throw CellFault(fmt::format("{} is ambiguous: say {}", quote(text), fmt::join(flags, " or ")),
                  "date order");
}

// Those that fit all the column's dates, or all orders if the dates contradict each other.
const std::vector<DateOrder>& Conventions::orders_in(std::size_t column) {
  if (orders_.empty()) {
    orders_.assign(kOrders.begin(), kOrders.end());
    std::string last;
    search(*table_, [&](const Record& row) {
      const auto fails = [&](DateOrder order) { return !read_date(row.text(column), order); };
      if (row.text(column) != last && !std::ranges::all_of(kOrders, fails)) {
        std::erase_if(orders_, fails);
      }
      last = row.text(column);
      return !orders_.empty();
    });
  }
  if (orders_.empty()) {
    orders_.assign(kOrders.begin(), kOrders.end());
  }
  return orders_;
}

}  // namespace fleettwin
