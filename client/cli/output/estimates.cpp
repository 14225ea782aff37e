#include "client/cli/output/estimates.h"

#include <fmt/core.h>

#include <cmath>

#include <algorithm>
#include "client/cli/output/wording.h"

namespace fleettwin::cli {

std::string date_of(const v1::LifeQuantile& life) {
  return life.has_end_time() ? date_text(life.end_time().seconds()) : "";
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
  // Flight numbers alone do not tell the points of prior service or of a logbook apart.
  const bool has_past = std::ranges::any_of(
      band, [](const v1::CrackSizeAt& point) { return point.at().flights() > point.flight(); });
  std::vector<Table::Heading> headings{has_past ? "flights since new" : "after flight", "hours",
                                       text_column("date")};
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
    std::vector<std::string> row{std::to_string(has_past ? point.at().flights() : point.flight()),
                                 hours_of(point.at()), date_of(point.at())};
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
