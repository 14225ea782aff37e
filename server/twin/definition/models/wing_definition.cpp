#include "server/twin/definition/models/wing_definition.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "models/filters/regularised_filter.h"
#include "proto/suggestion.h"
#include "server/twin/definition/models/crack_definition.h"
#include "server/twin/definition/models/law_definition.h"
#include "server/twin/definition/prior_definition.h"
#include "server/twin/definition/table_definition.h"

namespace fleettwin {
namespace {

constexpr double kLargest = 1e15;
constexpr double kMillimetresPerInch = 25.4;

void read_surrogate(const v1::Surrogate& given, const Field& field, WingOptions& wing) {
  const int runs = given.outputs_size();
  if (runs > static_cast<int>(GaussianProcess::kMostRuns) ||
      given.inputs_size() > static_cast<int>(GaussianProcess::kMostInputs)) {
    field.refuse(fmt::format("may have {} runs of {} inputs at most", GaussianProcess::kMostRuns,
                             GaussianProcess::kMostInputs));
  }
  std::vector<double> outputs =
      build_column(given.outputs(), runs, {"outputs", -kLargest, kLargest}, field);
  Hyperparameters settings{(field / "mean").within(given.mean(), -kLargest, kLargest),
                           (field / "sd").within(given.sd(), 1 / kLargest, kLargest),
                           (field / "noise_sd").within(given.noise_sd(), 0, kLargest)};
  Columns inputs(runs, 0);
  for (const auto& input : given.inputs()) {
    const Field place = (field / "inputs")[wing.inputs.size()];
    if (std::ranges::count(wing.inputs, input.name()) > 0) {
      (place / "name").refuse(fmt::format("{} is used twice", quote(input.name())));
    }
    wing.inputs.push_back((place / "name").id(input.name()));
    settings.lengths.push_back((place / "length").positive(input.length()));
    inputs.append(
        Columns::of(build_column(input.values(), runs, {"values", -kLargest, kLargest}, place)));
  }
  for (const char* needed : {"load", "anchor"}) {
    if (std::ranges::count(wing.inputs, needed) == 0) {
      field.refuse(
          fmt::format("needs an input named {}{}", quote(needed), suggest("", wing.inputs)));
    }
  }
  try {
    wing.surrogate =
        std::make_shared<GaussianProcess>(std::move(inputs), std::move(outputs), settings);
  } catch (const std::domain_error& error) {
    field.refuse(error.what());
  }
}

// Throws unless the surrogate has seen such a value of that input.
void check_trained(const WingOptions& wing, const std::string& input, double value,
                   const Field& field) {
  const auto [least, most] = std::ranges::minmax(
      wing.surrogate->inputs()[std::ranges::find(wing.inputs, input) - wing.inputs.begin()]);
  if (const double slack = 1e-6 * (most - least); value < least - slack || value > most + slack) {
    field.refuse(fmt::format("puts {} at {:g}, but the surrogate's runs go from {:g} to {:g}",
                             quote(input), value, least, most));
  }
}

void read_parameters(const v1::Wing& given, const Field& field, WingOptions& wing) {
  std::vector<std::string> wanted = wing.inputs;
  std::erase(wanted, "load");
  std::erase(wanted, "anchor");
  for (const auto& parameter : given.parameters()) {
    const Field place = field[wing.parameters.size()];
    const std::string& name = parameter.name();
    if (std::ranges::count(wanted, name) == 0) {
      (place / "name")
          .refuse(fmt::format("{} is not a parameter of the surrogate{}", quote(name),
                              suggest(name, wanted)));
    }
    const Prior prior = build_prior(parameter.prior(), place / "prior", -kLargest, kLargest);
    check_trained(wing, name, prior.median(), place / "prior");
    if (!wing.parameters.emplace(name, prior).second) {
      (place / "name").refuse(fmt::format("{} is used twice", quote(name)));
    }
  }
  for (const std::string& name : wanted) {
    if (!wing.parameters.contains(name)) {
      field.refuse(
          fmt::format("lacks the surrogate's input {}; give it a prior, or a number", quote(name)));
    }
  }
}

// Either table may have a single row.
std::vector<double> column(const Numbers& given, int rows, const ColumnRule& rule,
                           const Field& table) {
  return build_column(given, rows, rule, table, 1);
}

Onset build_onset(const v1::Wing::Onset& given, const Field& field) {
  return {column(given.from(), given.from_size(), {"from", 0, kLargest, Trend::kRising}, field),
          column(given.probability(), given.from_size(), {"probability", 0, 1}, field)};
}

void read_bolt(const v1::Wing& given, const Field& field, WingOptions& wing) {
  if (given.has_load_sd()) {
    wing.load_sd = (field / "load_sd").within(given.load_sd(), 0, kLargest);
  }
  if (given.has_bolt_resistance()) {
    wing.bolt_resistance =
        build_prior(given.bolt_resistance(), field / "bolt_resistance", 1 / kLargest, kLargest);
  }
  if (given.has_bolt_decay()) {
    wing.bolt_decay = (field / "bolt_decay").within(given.bolt_decay(), -1, 0);
  }
  if (given.has_loosening()) {
    wing.loosening = build_onset(given.loosening(), field / "loosening");
  }
  if (given.has_anchor_position()) {
    wing.anchor_position = (field / "anchor_position").finite(given.anchor_position());
  }
  const Field table = field / "anchor_offsets";
  if (const auto& offsets = given.anchor_offsets(); given.has_anchor_offsets()) {
    const int rows = offsets.offset_size();
    wing.anchor_offsets =
        column(offsets.offset(), rows, {"offset", -kLargest, kLargest, Trend::kRising}, table);
    wing.anchor_probabilities = column(offsets.probability(), rows, {"probability", 0, 1}, table);
    const double sum = std::reduce(offsets.probability().begin(), offsets.probability().end());
    if (std::abs(sum - 1) > 1e-6) {
      (table / "probability").refuse(fmt::format("must sum to one, not {:.8g}", sum));
    }
    for (double& probability : wing.anchor_probabilities) {
      probability /= sum;
    }
  }
  check_trained(wing, "anchor", wing.anchor_position, field / "anchor_position");
  for (const double offset : wing.anchor_offsets) {
    check_trained(wing, "anchor", wing.anchor_position + offset, table);
  }
}

Prior build_factor(const v1::Prior& given, const Field& field) {
  return build_prior(given, field, 0.01, 100).truncated(0, kLargest);
}

void read_crack(const v1::Wing& given, bool is_si, const Field& field, WingOptions& wing) {
  CrackOptions crack;
  crack.critical_size =
      build_prior(given.critical_size(), field / "critical_size", kSmallestSize, kLargestSize);
  wing.critical_size = crack.critical_size.truncated(kSmallestSize, kLargestSize);
  wing.initial_size = build_flaw(given.initial_size(), wing.critical_size, field / "initial_size")
                          .truncated(0, kLargestSize);
  read_paris(given.paris(), field / "paris", crack);
  wing.log10_rate = crack.log10_rate;
  wing.exponent = crack.exponent.truncated(0, CrackOptions::kLargestExponent);
  wing.reference_delta_k = crack.reference_delta_k;
  wing.length_in_delta_k = is_si ? 0.001 : 1;
  if (given.has_shape_factor()) {
    wing.shape_factor = (field / "shape_factor").within(given.shape_factor(), 0.01, 100);
  }
  if (given.has_elastic_factor()) {
    wing.elastic_factor = build_factor(given.elastic_factor(), field / "elastic_factor");
  }
  wing.plastic_factor = build_factor(given.plastic_factor(), field / "plastic_factor");
  for (double& size : wing.plastic_zone.from) {
    size *= is_si ? kMillimetresPerInch : 1;
  }
  if (given.has_plastic_zone()) {
    wing.plastic_zone = build_onset(given.plastic_zone(), field / "plastic_zone");
  }
}

}  // namespace

WingOptions read_wing(const v1::Wing& wing, v1::FleetDefinition::Units units, const Field& field) {
  WingOptions options{.surrogate_error_lasts = !wing.fresh_surrogate_error()};
  (field / "surrogate").require(wing.has_surrogate());
  read_surrogate(wing.surrogate(), field / "surrogate", options);
  read_parameters(wing, field / "parameters", options);
  read_crack(wing, units == v1::FleetDefinition::SI, field, options);
  read_bolt(wing, field, options);
  return options;
}

std::shared_ptr<const Filter> build_wing(const v1::ControlPoint& point,
                                         v1::FleetDefinition::Units units, const Field& field) {
  const v1::Wing& wing = point.wing();
  const WingOptions options = read_wing(wing, units, field);
  NetworkOptions network = wing_network(options);
  if (wing.has_repair_size()) {
    network.repair_size =
        build_flaw(wing.repair_size(), options.critical_size, field / "repair_size");
  }
  if (!v1::Wing::LoadModel_IsValid(wing.load_model())) {
    (field / "load_model").refuse("is not a model that this server knows");
  }
  if (wing.load_model() == v1::Wing::ARMA) {
    network.load_model = LoadModel::Kind::kArma;
  } else if (wing.load_model() == v1::Wing::COUNTING) {
    network.load_model = LoadModel::Kind::kCounting;
  }
  try {
    return make_regularised_filter(make_network_model(std::move(network)),
                                   wing.restart_at_measurements());
  } catch (const std::invalid_argument& error) {
    field.refuse(error.what());  // A parameter has taken the name of a node.
  }
}

}  // namespace fleettwin
