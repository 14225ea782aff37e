#include "client/importers/recorder/log_clock.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "client/importers/table/faults.h"
#include "client/importers/table/values/dates.h"

namespace fleettwin {
namespace {

constexpr double kSecondsInDay = 86'400;
// 1970-01-01 in a spreadsheet's count of days.
constexpr double kSerialOfEpoch = 25'569;

// The seconds in "14:13:51.5", "2:13 PM" or "-07:00". NaN if it is no such thing.
double clock_seconds(std::string_view text) {
  const bool is_afternoon = absl::EndsWithIgnoreCase(std::string(text), "pm");
  const bool has_half = is_afternoon || absl::EndsWithIgnoreCase(std::string(text), "am");
  const double sign = text.starts_with('-') ? -1 : 1;
  text.remove_suffix(has_half ? 2 : (text.ends_with('Z') ? 1 : 0));
  text.remove_prefix(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
  const std::vector<std::string> parts = absl::StrSplit(std::string(trimmed(text)), ':');
  if (parts.size() < 2 || parts.size() > 3) {
    return NAN;
  }
  const double hours = number_in_log(parts[0]);
  const double minutes = number_in_log(parts[1]);
  const double seconds = parts.size() == 3 ? number_in_log(parts[2]) : 0;
  if (!(hours >= 0 && hours < 1000 && minutes >= 0 && minutes < 60 && seconds >= 0 &&
        seconds < 61)) {
    return NAN;
  }
  return sign * (3600 * (has_half ? std::fmod(hours, 12) + (is_afternoon ? 12 : 0) : hours) +
                 60 * minutes + seconds);
}

bool is_serial_date(double days) {
  return days > kSerialOfEpoch && days < 100'000;
}

double seconds_of_serial(double days) {
  return std::round((days - kSerialOfEpoch) * kSecondsInDay * 1000) / 1000;
}

double seconds_of(const std::optional<google::protobuf::Timestamp>& time) {
  return time ? static_cast<double>(time->seconds()) + time->nanos() / 1e9 : NAN;
}

// A Garmin names its logs log_YYMMDD_… or log_YYYYMMDD_…, by the day on which each began.
bool is_named_for(const std::filesystem::path& file, double seconds) {
  const std::vector<std::string> words = absl::StrSplit(file.filename().string(), '_');
  if (words.size() < 2 || !std::ranges::all_of(words[1], absl::ascii_isdigit)) {
    return false;
  }
  const double day =
      seconds_of(read_date((words[1].size() == 6 ? "20" : "") + words[1], DateOrder::kYearFirst));
  return std::abs(seconds - day) < 2 * kSecondsInDay;
}

}  // namespace

double number_in_log(const std::string& cell) {
  std::string text = cell.starts_with('+') ? cell.substr(1) : cell;
  std::ranges::replace(text, ',', '.');
  double value = NAN;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() && std::isfinite(value) ? value
                                                                                          : NAN;
}

LogClock::LogClock(const std::filesystem::path& file, const LogColumns& columns,
                   const RecorderOptions& options)
    : file_(&file), columns_(&columns), options_(&options), order_(options.file.dates) {}

double LogClock::read_dated(const std::string& text, std::size_t line) {
  if (const double serial = number_in_log(text); is_serial_date(serial)) {
    return seconds_of_serial(serial);
  }
  if (order_ != DateOrder::kUnknown) {
    return seconds_of(read_date(text, order_));
  }
  const double day_first = seconds_of(read_date(text, DateOrder::kDayFirst));
  const double month_first = seconds_of(read_date(text, DateOrder::kMonthFirst));
  if (day_first == month_first || (std::isnan(day_first) && std::isnan(month_first))) {
    return day_first;
  }
  if (std::isnan(month_first) || is_named_for(*file_, day_first)) {
    order_ = DateOrder::kDayFirst;
  } else if (std::isnan(day_first) || is_named_for(*file_, month_first)) {
    order_ = DateOrder::kMonthFirst;
  } else if (!ambiguous_) {
    ambiguous_ = {text, line};
  }
  return order_ == DateOrder::kMonthFirst ? month_first : day_first;
}

// Seconds since midnight are such numbers too, but their first step is far longer.
bool LogClock::is_serial_time(double number) {
  constexpr double kLongestFirstStep = 60 / kSecondsInDay;
  if (options_->start || !is_serial_date(number)) {
    return false;
  }
  first_serial_ = std::isnan(first_serial_) ? number : first_serial_;
  first_serial_step_ =
      first_serial_step_ == 0 ? std::abs(number - first_serial_) : first_serial_step_;
  return first_serial_step_ <= kLongestFirstStep;
}

double LogClock::undated(double seconds, bool is_time_of_day, std::size_t line) {
  if (!options_->start) {
    throw FileError(*file_, line,
                    "the times have no date; name its column with --column date=HEADING, or say "
                    "when the log began with --start");
  }
  if (std::isnan(origin_)) {
    is_elapsed_ = !is_time_of_day;
    origin_ = is_time_of_day ? std::floor(*options_->start / kSecondsInDay) * kSecondsInDay
                             : *options_->start - seconds;
  } else if (is_time_of_day && seconds < last_undated_ - kSecondsInDay / 2) {
    origin_ += kSecondsInDay;
  }
  last_undated_ = seconds;
  return origin_ + seconds;
}

// A spreadsheet takes "-07:00" for a formula, and leaves a share of a day or an error.
void LogClock::read_offset(const Record& row, double local) {
  constexpr double kQuarterHour = 900;
  constexpr double kLargestOffset = 14 * 3600;
  const std::string& text =
      columns_->utc_offset ? row.text(columns_->utc_offset->place) : row.text(SIZE_MAX);
  double offset = clock_seconds(text);
  if (const double number = number_in_log(text); !std::isnan(number)) {
    offset = number * (std::abs(number) < 1 ? kSecondsInDay : 3600);
  }
  if (!(std::abs(offset) <= kLargestOffset) && columns_->utc_time) {
    offset =
        std::remainder(local - clock_seconds(row.text(columns_->utc_time->place)), kSecondsInDay);
  }
  if (std::abs(offset) <= kLargestOffset) {
    offset_ = std::round(offset / kQuarterHour) * kQuarterHour;
  } else {
    has_unread_offset_ = has_unread_offset_ || !text.empty();
  }
}

double LogClock::time_of(const Record& row) {
  constexpr double kLeastUnixSeconds = 1e8;
  constexpr double kLeastUnixMilliseconds = 1e11;
  const LogColumns::Column column = columns_->time.value_or(LogColumns::Column());
  const std::string& text = row.text(column.place);
  const double number = number_in_log(text) * column.factor;
  double of_day = clock_seconds(text);
  double time = NAN;
  if (number >= kLeastUnixSeconds) {
    return number >= kLeastUnixMilliseconds ? number / 1000 : number;
  }
  if (std::isnan(number) && std::isnan(of_day)) {
    time = text.find(':') == std::string::npos ? NAN : read_dated(text, row.line);
  } else if (!columns_->date && is_serial_time(number_in_log(text))) {
    time = seconds_of_serial(number_in_log(text));
  } else if (!columns_->date) {
    time = undated(std::isnan(number) ? of_day : number, std::isnan(number), row.line);
  } else {
    if (const std::string& date = row.text(columns_->date->place); date != last_date_) {
      last_date_ = date;
      last_midnight_ = std::floor(read_dated(date, row.line) / kSecondsInDay) * kSecondsInDay;
    }
    if (!std::isnan(number)) {
      // A spreadsheet's time of day is a share of a day.
      const bool is_share = number < 1 && (columns_->is_garmin || text.size() > 7);
      of_day = is_share ? std::round(number * kSecondsInDay * 10) / 10 : number;
    }
    time = last_midnight_ + of_day;
  }
  if (!std::isnan(time) && (columns_->utc_offset || columns_->utc_time)) {
    read_offset(row, time);
  }
  return time - offset_;
}

}  // namespace fleettwin
