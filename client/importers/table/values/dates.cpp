#include "client/importers/table/values/dates.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>
#include <absl/time/time.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "client/importers/table/values/numbers.h"

namespace fleettwin {
namespace {

constexpr std::array kMonths{"january", "february", "march",     "april",   "may",      "june",
                             "july",    "august",   "september", "october", "november", "december"};
constexpr std::array kWeekdays{"monday", "tuesday",  "wednesday", "thursday",
                               "friday", "saturday", "sunday"};

// From 1, or 0 if the word starts none of the names.
int place_of(const std::string& word, std::span<const char* const> names) {
  const auto found = std::ranges::find_if(
      names, [&](const char* name) { return word.size() >= 3 && absl::StartsWith(name, word); });
  return found == names.end() ? 0 : static_cast<int>(found - names.begin()) + 1;
}

int number_in(const std::string& word) {
  int number = 0;
  return std::ranges::all_of(word, absl::ascii_isdigit) && absl::SimpleAtoi(word, &number) ? number
                                                                                           : -1;
}

// Runs of digits and of letters, without the weekday and such words as the "th" of "4th".
std::vector<std::string> parts_of(const std::string& date) {
  std::string spaced;
  for (const char letter : date) {
    if (!spaced.empty() && absl::ascii_isdigit(letter) != absl::ascii_isdigit(spaced.back())) {
      spaced += ' ';
    }
    spaced += letter;
  }
  std::vector<std::string> parts =
      absl::StrSplit(spaced, absl::ByAnyChar(" -/.,"), absl::SkipEmpty());
  std::erase_if(parts, [](const std::string& part) {
    static constexpr std::array kIdle{"st", "nd", "rd", "th", "of", "at", "t"};
    return std::ranges::count(kIdle, part) > 0 || place_of(part, kWeekdays) > 0;
  });
  if (parts.size() == 1 && parts[0].size() == 8) {
    return {parts[0].substr(0, 4), parts[0].substr(4, 2), parts[0].substr(6)};
  }
  return parts;
}

std::optional<absl::CivilDay> read_day(const std::string& date, DateOrder order) {
  std::vector<std::string> parts = parts_of(date);
  if (parts.size() != 3) {
    return std::nullopt;
  }
  if (place_of(parts[0], kMonths) > 0) {
    order = DateOrder::kMonthFirst;
  } else if (parts[0].size() == 4) {
    order = DateOrder::kYearFirst;
  } else if (place_of(parts[1], kMonths) > 0) {
    order = DateOrder::kDayFirst;
  }
  if (order == DateOrder::kDayFirst) {
    std::ranges::reverse(parts);
  } else if (order == DateOrder::kMonthFirst) {
    std::ranges::rotate(parts, parts.begin() + 2);
  }
  int year = number_in(parts[0]);
  year += parts[0].size() != 2 || year < 0 ? 0 : (year < 69 ? 2000 : 1900);
  const int month = std::max(place_of(parts[1], kMonths), number_in(parts[1]));
  const absl::CivilDay day(year, month, number_in(parts[2]));
  const bool is_real = day.month() == month && day.day() == number_in(parts[2]);
  return is_real && year >= 1900 && year <= 9999 ? std::optional(day) : std::nullopt;
}

// From midnight in UTC.
std::optional<absl::Duration> read_time_of_day(const std::string& text) {
  const std::string time = absl::AsciiStrToUpper(absl::StrReplaceAll(
      text, {{"utc", ""}, {"gmt", ""}, {"a.m.", "am"}, {"p.m.", "pm"}, {"\u202F", " "}}));
  for (const std::string clock : {"%H:%M:%E*S", "%H:%M", "%I:%M:%E*S %p", "%I:%M %p"}) {
    for (const char* zone : {"", " %Ez"}) {
      if (absl::Time parsed; absl::ParseTime(clock + zone, time, &parsed, nullptr)) {
        return parsed - absl::UnixEpoch();
      }
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<google::protobuf::Timestamp> read_date(std::string_view text, DateOrder order) {
  const std::string lower = absl::AsciiStrToLower(std::string(text));
  const std::size_t colon = lower.find(':');
  const bool has_time = colon != std::string::npos && colon > 0;
  const std::size_t cut =
      has_time ? lower.find_last_not_of("0123456789", colon - 1) + 1 : lower.size();
  const auto day = read_day(lower.substr(0, cut), order);
  const auto since = has_time ? read_time_of_day(lower.substr(cut)) : absl::ZeroDuration();
  if (!day || !since) {
    return std::nullopt;
  }
  const timespec moment = absl::ToTimespec(absl::FromCivil(*day, absl::UTCTimeZone()) + *since);
  google::protobuf::Timestamp time;
  time.set_seconds(moment.tv_sec);
  time.set_nanos(static_cast<std::int32_t>(moment.tv_nsec));
  return time;
}

std::string serial_date_text(double days, bool counts_from_1904) {
  // Excel counts a 29 February 1900 as day 60, so later dates start from a day earlier.
  const absl::CivilSecond start = counts_from_1904
                                      ? absl::CivilSecond(1904, 1, 1)
                                      : absl::CivilSecond(1899, 12, days < 60 ? 31 : 30);
  return absl::FormatCivilTime(start + std::llround(days * 86'400));
}

std::optional<double> read_serial_date(std::string_view text) {
  const bool has_comma = text.find(',') != std::string_view::npos;
  const auto days = read_number(text, has_comma ? DecimalMark::kComma : DecimalMark::kPoint);
  return days && *days >= 29'221 && *days < 61'729 ? days : std::nullopt;
}

DateOrder order_named_by(std::string_view pattern) {
  std::string letters;
  for (const char letter : absl::AsciiStrToLower(std::string(pattern))) {
    letters += absl::ascii_isalpha(letter) && !letters.ends_with(letter) ? std::string{letter} : "";
  }
  if (letters.starts_with("dmy")) {
    return DateOrder::kDayFirst;
  }
  if (letters.starts_with("mdy")) {
    return DateOrder::kMonthFirst;
  }
  return letters.starts_with("ymd") ? DateOrder::kYearFirst : DateOrder::kUnknown;
}

}  // namespace fleettwin
