#pragma once

// Options that the questions about twins share. Making a request of them reads the spectrum's file.

#include <array>
#include <stdexcept>
#include "client/cli/options/connection_options.h"
#include "client/cli/options/file_format_options.h"
#include "client/cli/options/time_options.h"
#include "client/importers/loads/loads_file.h"
#include "client/importers/period_columns.h"

namespace fleettwin::cli {

/// Of a forecast or a risk profile.
inline constexpr std::uint32_t kDefaultSteps = 10;

/// Future flights from a file, in place of a tail's usage.
struct SpectrumOptions : Options {
  const Path& file =
      optional<Path>("--spectrum", "A loads file of future flights, in place of the tail's usage");
  const std::vector<double>& mix = optional<std::vector<double>>(
      "--mix", "How often each of those is flown, in the file's order (equally)");
  const std::string& missions = optional(
      "--missions", "Or a mix of the definition's missions by hours, such as circuits=3,touring=1");
  TableFormat file_format{*this};

  template <class Request>
  void fill(Request& request, const ConnectionOptions& connection, const std::string& fleet) const {
    if (!file.empty()) {
      const FileOptions options = file_format.parsed();
      const auto flights = read_spectrum(file, connection.definition_of(fleet), options).items;
      request.mutable_spectrum()->Assign(flights.begin(), flights.end());
    }
    request.mutable_spectrum_weights()->Assign(mix.begin(), mix.end());
    const auto shares = read_mission_mix(missions);
    if (!shares) {
      throw std::runtime_error("--missions must give each its share, as in circuits=3,touring=1");
    }
    if constexpr (requires { request.mission_mix(); }) {
      *request.mutable_mission_mix() = *shares;
    } else if (!missions.empty()) {
      throw std::runtime_error("this command takes --spectrum, but not --missions");
    }
  }
};

/// Which fleet is asked, as of when, and how the answer is printed.
struct Question : Options {
  const std::string& fleet = fleet_option();
  const Format& format = format_option();
  const bool& allow_stale =
      flag("--allow-stale", "Do not wait for the twins to take in the latest facts");
  const std::string& as_of =
      optional("--as-of", "Answer from what was known at a time, or after the fact of a number");

  template <class Request>
  void fill(Request& request) const {
    request.set_allow_stale(allow_stale);
    *request.mutable_as_of() = parse_as_of(as_of);
  }
};

struct QuantileOption : Options {
  const std::vector<double>& given =
      optional<std::vector<double>>("--quantiles", "Levels between 0 and 1 (0.05,0.5,0.95)");

  google::protobuf::RepeatedField<double> levels() const {
    const std::vector<double> chosen = given.empty() ? std::vector{0.05, 0.5, 0.95} : given;
    return {chosen.begin(), chosen.end()};
  }
};

struct LifeQuestion : Options {
  QuantileOption quantiles{*this};
  Question question{*this};
  SpectrumOptions spectrum{*this};
  const std::uint32_t& horizon =
      optional<std::uint32_t>("--horizon", "Censor lives beyond this many flights (100000)");
  const bool& by_expectation =
      flag("--by-expectation", "Leave out future noise: quicker, but the bands are too narrow");

  v1::LifeOptions to_proto(const ConnectionOptions& connection) const {
    v1::LifeOptions options;
    *options.mutable_quantiles() = quantiles.levels();
    options.set_horizon_flights(horizon);
    options.set_by_expectation(by_expectation);
    question.fill(options);
    spectrum.fill(options, connection, question.fleet);
    return options;
  }
};

/// What overrides the definition's [planning].
struct PlanningOptions : Options {
  using Number = std::optional<double>;
  using Count = std::optional<std::uint32_t>;

  const Number& crack_share = optional<Number>(
      "--open-crack-share", "An open crack is due within this share of its 5% life (0.25)");
  const Count& flights =
      optional<Count>("--max-flights", "The longest interval between inspections");
  const Number& hours = optional<Number>("--max-hours", "The same in hours");
  const Count& months = optional<Count>("--max-months", "The same in months");

  void fill(v1::Planning& planning) const {
    if (crack_share) {
      planning.set_open_crack_share(*crack_share);
    }
    if (flights) {
      planning.mutable_longest_interval()->set_flights(*flights);
    }
    if (hours) {
      planning.mutable_longest_interval()->set_hours(*hours);
    }
    if (months) {
      planning.mutable_longest_interval()->set_months(*months);
    }
  }
};

struct RiskQuestion : Options {
  using Estimator = v1::RiskOptions::Estimator;

  Question question{*this};
  SpectrumOptions spectrum{*this};
  const std::optional<double>& limit = optional<std::optional<double>>(
      "--limit", "On a tail's single-flight probability of failure (1e-7)");
  const std::uint32_t& horizon = optional<std::uint32_t>(
      "--horizon",
      "Flights to look ahead (to the last flight named, or the median tail's 5% life)");
  const std::string& control_point = optional("--control-point", "Only this control point");
  const std::string& method =
      optional("--method", "The method of planned inspections, if the fleet has several");
  const Estimator& estimator =
      choice<Estimator>("--estimator", "How small probabilities are sampled",
                        {{"importance", v1::RiskOptions::IMPORTANCE},
                         {"subset", v1::RiskOptions::SUBSET},
                         {"monte-carlo", v1::RiskOptions::MONTE_CARLO}});
  const std::optional<double>& relative_error =
      optional<std::optional<double>>("--error", "The relative sampling error to aim for (0.05)");
  const std::optional<double>& hours_per_year = optional<std::optional<double>>(
      "--hours-per-year", "How much each tail will fly, for dates (its past rate)");
  const std::vector<double>& costs = optional<std::vector<double>>(
      "--costs", "Of an inspection, a repair, a failure and a visit outside a regular check");

  v1::RiskOptions to_proto(const ConnectionOptions& connection) const {
    v1::RiskOptions options;
    spectrum.fill(options, connection, question.fleet);
    question.fill(options);
    options.set_inspection_method(method);
    options.set_horizon_flights(horizon);
    options.set_control_point(control_point);
    options.set_estimator(estimator);
    if (limit) {
      options.set_limit(*limit);
    }
    if (relative_error) {
      options.set_relative_error(*relative_error);
    }
    if (hours_per_year) {
      options.mutable_planning()->set_hours_per_year(*hours_per_year);
    }
    using Costs = v1::Planning::Costs;
    constexpr std::array kSetters{&Costs::set_inspection, &Costs::set_repair, &Costs::set_failure,
                                  &Costs::set_extra_visit};
    if (costs.size() > kSetters.size()) {
      throw std::runtime_error("--costs takes at most four numbers");
    }
    for (std::size_t i = 0; i < costs.size(); ++i) {
      (options.mutable_planning()->mutable_costs()->*kSetters.at(i))(costs[i]);
    }
    return options;
  }
};

}  // namespace fleettwin::cli
