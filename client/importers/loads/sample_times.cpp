#include "client/importers/loads/sample_times.h"

#include <fmt/core.h>

#include <algorithm>

#include "client/importers/table/values/dates.h"
#include "client/importers/table/values/numbers.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

std::optional<InputTable::Column> find_time_column(InputTable& table) {
  if (table.options().columns.contains("time")) {
    return table.find("time");
  }
  for (const char* name :
       {"time", "timestamp", "datetime", "sample_time", "elapsed_time", "elapsed", "utc_time",
        "time_utc", "utc", "local_time", "lcl_time", "time_ms", "seconds", "t", "t_ms", "sample",
        "sample_no", "sample_number"}) {
    for (InputTable::Column column = 0; column < table.headings().size(); ++column) {
      const Heading& heading = table.headings()[column];
      if (!table.is_read(column) && (heading.is(name) || heading.unit_after(name))) {
        table.claim(column, "time");
        return column;
      }
    }
  }
  return std::nullopt;
}

// In hours. "13:51.2" is how a spreadsheet saves minutes and seconds, which rise and wrap alike.
std::optional<double> read_clock(std::string_view text) {
  const std::size_t cut = std::ranges::count(text, ':') == 1 ? text.find('.') : std::string::npos;
  if (const auto hours = read_clock_hours(text.substr(0, cut))) {
    const std::string_view fraction = text.substr(std::min(cut, text.size()));
    return *hours + read_number(fraction, DecimalMark::kPoint).value_or(0) / 60;
  }
  const auto time = read_date("1970-01-01 " + std::string(text), DateOrder::kYearFirst);
  return time ? std::optional(static_cast<double>(time->seconds()) / 3600) : std::nullopt;
}

std::optional<double> read_moment(std::string_view text, DecimalMark mark, DateOrder order) {
  if (const auto number = read_number(split_unit(text).first, mark)) {
    return number;
  }
  const auto time = read_date(text, order);
  return time ? std::optional(static_cast<double>(time->seconds()) + 1e-9 * time->nanos())
              : std::nullopt;
}

}  // namespace

SampleTimes::SampleTimes(InputTable& table) : column_(find_time_column(table)) {}

void SampleTimes::check_row(InputTable& table, const std::string& tail, std::uint32_t flight) {
  const std::string& text = table.text(column_);
  if (!column_ || text.empty()) {
    return;
  }
  const std::string& heading = table.headings()[*column_].text;
  const auto clock = text.find(':') <= 3 ? read_clock(text) : std::nullopt;
  const auto one = clock ? clock : read_moment(text, DecimalMark::kPoint, DateOrder::kDayFirst);
  const bool has_one_reading = clock || (one && text.find_first_of(",/-") == std::string::npos);
  const auto other =
      has_one_reading ? one : read_moment(text, DecimalMark::kComma, DateOrder::kMonthFirst);
  if (!one && !other) {
    table.note_once(
        "unread time",
        fmt::format("{} under {} on line {} is no time, so the order of such samples is "
                    "not checked",
                    quote(text), quote(heading), table.line()));
    return;
  }
  const Time time{one ? *one : *other, other ? *other : *one};
  Time& latest = latest_.try_emplace({tail, flight}, time).first->second;
  const bool passes_midnight = clock && latest[0] - time[0] > 18;
  if (time[0] < latest[0] && time[1] < latest[1] && !passes_midnight) {
    table.refuse_row(
        fmt::format("the time {} is earlier than on this flight's row before; sort the rows by "
                    "time, or if they are in order, say --column unused={}",
                    quote(text), quote(heading)),
        "backward time");
  }
  latest = time;
}

}  // namespace fleettwin
