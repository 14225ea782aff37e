#include "client/importers/period_columns.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <absl/strings/strip.h>

#include <algorithm>

namespace fleettwin {
namespace {

// No logbook keeps thousandths of an hour, so "5.500" is more likely to be five and a half
// thousand.
void refuse_if_grouped(double value, InputTable::Column column, InputTable& table) {
  const std::string_view digits = split_unit(table.text(column)).first;
  if (value >= 1 && value < 100 && digits.size() > 4 && digits[digits.size() - 4] == '.' &&
      table.options().decimal == DecimalMark::kUnknown) {
    table.refuse(column, "must have no point between thousands, unless --decimal says what it is");
  }
}

}  // namespace

std::optional<MissionShares> read_mission_mix(std::string_view text) {
  MissionShares mix;
  const std::string whole(text);
  for (absl::string_view part :
       absl::StrSplit(whole, absl::ByAnyChar(";,"), absl::SkipWhitespace())) {
    part = absl::StripAsciiWhitespace(part);
    // A name may end in a number, so a share needs its sign.
    const bool is_percentage = absl::ConsumeSuffix(&part, "%");
    part = absl::StripAsciiWhitespace(part);
    const std::size_t mark = part.find_last_of(is_percentage ? "=: " : "=:");
    v1::MissionShare& share = *mix.Add();
    if (double value = 0; mark != part.npos && absl::SimpleAtod(part.substr(mark + 1), &value)) {
      share.set_share(value);
      part = part.substr(0, part.find_last_not_of("=: ", mark) + 1);
    }
    share.set_mission(std::string(part));
  }
  const auto stated = std::ranges::count_if(mix, &v1::MissionShare::has_share);
  return stated == 0 || stated == mix.size() ? std::optional(mix) : std::nullopt;
}

PeriodColumns::PeriodColumns(InputTable& table, bool is_required)
    : flights_(table.find("prior_flights", Quantity::kCount)),
      severity_(table.find("severity", Quantity::kRatio)),
      severity_sd_(table.find("severity_sd", Quantity::kRatio)),
      missions_(table.find("missions")),
      start_(table.find("start_date", Quantity::kDate)),
      end_(table.find("end_date", Quantity::kDate)) {
  hours_ = is_required && !flights_ ? table.require("prior_hours", Quantity::kDuration)
                                    : table.find("prior_hours", Quantity::kDuration);
}

std::optional<v1::ServicePeriod> PeriodColumns::read(InputTable& table) const {
  const auto has = [&](const std::optional<InputTable::Column>& column) {
    return !table.text(column).empty();
  };
  v1::ServicePeriod period;
  if (hours_ && has(hours_)) {
    period.set_hours(table.not_negative(*hours_));
    refuse_if_grouped(period.hours(), *hours_, table);
  }
  if (flights_ && has(flights_)) {
    period.set_flights(table.whole_number(*flights_, 0));
    refuse_if_grouped(period.flights(), *flights_, table);
  }
  if (severity_ && has(severity_)) {
    period.set_severity(table.number(*severity_));
  }
  if (severity_sd_ && has(severity_sd_)) {
    period.set_severity_sd(table.number(*severity_sd_));
  }
  if (const auto mix = read_mission_mix(table.name(missions_))) {
    *period.mutable_mission_mix() = *mix;
  } else if (missions_) {
    table.refuse(*missions_, "must give each mission its share, as in circuits=3; touring=1");
  }
  if (start_ && has(start_)) {
    *period.mutable_start_date() = table.date(*start_);
  }
  if (end_ && has(end_)) {
    *period.mutable_end_date() = table.date(*end_);
  }
  return period.ByteSizeLong() > 0 ? std::optional(period) : std::nullopt;
}

}  // namespace fleettwin
