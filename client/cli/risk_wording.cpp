#include "client/cli/risk_wording.h"

#include <cmath>

#include <fmt/format.h>

#include "client/cli/life_wording.h"
#include "client/cli/moments.h"

namespace fleettwin {

v1::RiskOptions risk_options_of(const Arguments& arguments) {
  v1::RiskOptions options;
  *options.mutable_spectrum() = spectrum_of(arguments);
  options.mutable_spectrum_weights()->Assign(arguments.mix.begin(), arguments.mix.end());
  options.set_inspection_method(arguments.method);
  options.set_horizon_flights(arguments.horizon);
  options.set_control_point(arguments.control_point);
  options.set_estimator(arguments.estimator);
  options.set_allow_stale(arguments.allow_stale);
  *options.mutable_as_of() = moment_in(arguments.as_of);
  if (arguments.limit) {
    options.set_limit(*arguments.limit);
  }
  if (arguments.relative_error) {
    options.set_relative_error(*arguments.relative_error);
  }
  return options;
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

}  // namespace fleettwin
