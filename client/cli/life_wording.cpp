#include "client/cli/life_wording.h"

#include <fmt/core.h>
#include <google/protobuf/util/time_util.h>

#include <cmath>

#include "client/cli/moments.h"
#include "client/importers/loads_file.h"

namespace fleettwin {

google::protobuf::RepeatedPtrField<v1::Flight> spectrum_of(const Arguments& arguments) {
  if (arguments.spectrum.empty()) {
    return {};
  }
  const auto flights =
      read_spectrum(arguments.spectrum, arguments.definition(), arguments.file_options()).items;
  return {flights.begin(), flights.end()};
}

v1::LifeOptions options_of(const Arguments& arguments) {
  v1::LifeOptions options;
  options.mutable_quantiles()->Assign(arguments.quantiles.begin(), arguments.quantiles.end());
  options.set_horizon_flights(arguments.horizon);
  options.set_by_expectation(arguments.by_expectation);
  options.set_allow_stale(arguments.allow_stale);
  *options.mutable_as_of() = moment_in(arguments.as_of);
  *options.mutable_spectrum() = spectrum_of(arguments);
  options.mutable_spectrum_weights()->Assign(arguments.mix.begin(), arguments.mix.end());
  return options;
}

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

}  // namespace fleettwin
