#include "client/cli/output/estimates.h"

#include <fmt/core.h>
#include <google/protobuf/util/time_util.h>

#include <cmath>

#include "client/cli/output/wording.h"

namespace fleettwin::cli {

std::string date_of(const v1::LifeQuantile& life) {
  const std::string time = google::protobuf::util::TimeUtil::ToString(life.end_time());
  return life.has_end_time() ? time.substr(0, time.find('T')) : "";
}

std::string floored(double value, int decimals) {
  const double scale = std::pow(10, decimals);
  return fmt::format("{:.{}f}", std::floor(value * scale) / scale, decimals);
}

std::string for_people(const v1::LifeQuantile& life, Measure measure) {
  std::string text;
  switch (measure) {
    case Measure::kFlights:
      text = floored(life.flights(), life.censored() ? 0 : 1);
      break;
    case Measure::kCycles:
      text = has_cycles(life) ? floored(life.cycles(), 0) : "";
      break;
    case Measure::kHours:
      text = life.has_hours() ? floored(life.hours(), 1) : "";
      break;
    case Measure::kDate:
      text = date_of(life);
      break;
  }
  if (text.empty()) {
    return "unknown";
  }
  return life.censored() ? ">" + text : text;
}

std::string for_people(const v1::Probability& probability) {
  const double value = probability.value();
  if (value == 0) {
    return "";
  }
  const std::string number =
      value < 0.01 ? fmt::format("{:.1e}", value) : fmt::format("{:.3f}", value);
  if (probability.upper_bound()) {
    return value < 1 ? "<" + number : "up to 1";
  }
  return fmt::format("{} ±{:.0f}%", number, std::ceil(100 * probability.sampling_error() / value));
}

std::string value_of(const v1::Probability& probability) {
  return probability.value() == 0 ? "" : fmt::format("{:.4g}", probability.value());
}

std::string error_of(const v1::Probability& probability) {
  const bool has_one = probability.value() > 0 && !probability.upper_bound();
  return has_one ? fmt::format("{:.2g}", probability.sampling_error()) : "";
}

Table band_table(const google::protobuf::RepeatedPtrField<v1::CrackSizeAt>& band) {
  std::vector<Table::Heading> headings{"after flight"};
  if (!band.empty()) {
    for (const auto& quantile : band[0].crack_size().quantiles()) {
      headings.emplace_back(percent(quantile.level()));
    }
    for (const v1::NamedValue& state : band[0].states()) {
      headings.emplace_back(state.name());
    }
  }
  Table table(headings);
  for (const v1::CrackSizeAt& point : band) {
    std::vector<std::string> row{std::to_string(point.flight())};
    for (const auto& quantile : point.crack_size().quantiles()) {
      row.push_back(rounded(quantile.value()));
    }
    for (const v1::NamedValue& state : point.states()) {
      row.push_back(fmt::format("{:.4g}", state.value()));
    }
    table.add(row);
  }
  return table;
}

}  // namespace fleettwin::cli
