#include "client/importers/table/values/numbers.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>

namespace fleettwin {
namespace {

constexpr std::string_view kDigits = "0123456789";

std::optional<double> read_plain(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  return error == std::errc() && end == text.end() && std::isfinite(value) ? std::optional(value)
                                                                           : std::nullopt;
}

bool take(std::string_view& text, std::string_view prefix) {
  const bool is_there = text.starts_with(prefix);
  text.remove_prefix(is_there ? prefix.size() : 0);
  return is_there;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of(kDigits));
  text.remove_prefix(digits.size());
  return digits;
}

// Returns false if the groups are not of three digits.
bool take_whole_part(std::string_view& text, std::string_view other_mark, std::string& plain) {
  const std::string_view first = take_digits(text);
  plain += first;
  const std::array<std::string_view, 7> separators{other_mark, " ", "\u00A0", "\u202F",
                                                   "\u2009",   "'", "\u2019"};
  const auto* separator = std::ranges::find_if(
      separators, [&](std::string_view candidate) { return text.starts_with(candidate); });
  if (separator == separators.end()) {
    return true;
  }
  while (take(text, *separator)) {
    const std::string_view group = take_digits(text);
    if (group.size() != 3) {
      return false;
    }
    plain += group;
  }
  return !first.empty() && first.size() <= 3 && first.front() != '0' &&
         text.find_first_of("eE") == std::string_view::npos;
}

}  // namespace

std::optional<double> read_number(std::string_view text, DecimalMark mark) {
  const bool has_point = mark != DecimalMark::kComma;
  if (const auto value = has_point ? read_plain(text) : std::nullopt) {
    return value;
  }
  std::string plain;
  if (take(text, "-") || take(text, "\u2212") || take(text, "\u2013")) {
    plain = "-";
  } else {
    take(text, "+");
  }
  if (!take_whole_part(text, has_point ? "," : ".", plain)) {
    return std::nullopt;
  }
  if (take(text, has_point ? "." : ",")) {
    plain.append(".").append(take_digits(text));
  }
  const bool is_exponent = text.empty() || text.starts_with('e') || text.starts_with('E');
  return is_exponent ? read_plain(plain.append(text)) : std::nullopt;
}

DecimalMark mark_shown_by(std::string_view text) {
  if (text.find_first_of(".,") == std::string_view::npos) {
    return DecimalMark::kUnknown;
  }
  const bool takes_point = read_number(text, DecimalMark::kPoint).has_value();
  if (takes_point == read_number(text, DecimalMark::kComma).has_value()) {
    return DecimalMark::kUnknown;
  }
  return takes_point ? DecimalMark::kPoint : DecimalMark::kComma;
}

bool is_number(std::string_view text) {
  return read_number(text, DecimalMark::kPoint) || read_number(text, DecimalMark::kComma);
}

std::optional<double> read_clock_hours(std::string_view text) {
  const std::optional<double> hours = read_plain(take_digits(text));
  double seconds = 0;
  int parts = 0;
  for (; parts < 2 && take(text, ":"); ++parts) {
    const std::string_view digits = take_digits(text);
    if (digits.size() != 2 || digits > "59") {
      return std::nullopt;
    }
    seconds += read_plain(digits).value_or(0) * (parts == 0 ? 60 : 1);
  }
  if (parts == 2 && (take(text, ".") || take(text, ","))) {
    seconds += read_plain(std::string("0.").append(take_digits(text))).value_or(0);
  }
  if (!hours || parts == 0 || !text.empty()) {
    return std::nullopt;
  }
  return without_rounding_noise(*hours + seconds / 3600);
}

double without_rounding_noise(double value) {
  std::array<char, 32> text{};
  const auto written =
      std::to_chars(text.begin(), text.end(), value, std::chars_format::scientific, 14);
  return read_plain({text.begin(), written.ptr}).value_or(value);
}

}  // namespace fleettwin
