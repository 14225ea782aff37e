#include "tests/support/wings.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "client/examples/wing/stand_in.h"
#include "client/importers/definition_file.h"
#include "server/twin/definition/models/wing_definition.h"
#include "tests/support/cracks.h"
#include "tests/support/files.h"

namespace fleettwin {

WingOptions example_wing() {
  const DefinitionFile file(source_path("client/examples/wing/fleet.toml"));
  return read_wing(file.definition.control_points(0).wing(), file.definition.units(),
                   Field("wing"));
}

std::vector<double> wing_loads(std::size_t steps, std::uint64_t seed) {
  std::vector<double> loads(steps);
  test_stream(seed).fill_normal(loads);
  double score = 0;
  for (double& load : loads) {
    score = 0.6 * score + 0.8 * load;
    load = 0.15 + 0.025 * score;
  }
  return loads;
}

std::vector<Cycle> cycles_of(std::span<const double> loads) {
  std::vector<Cycle> cycles(loads.size());
  std::ranges::transform(loads, cycles.begin(), [](double load) { return Cycle{load, load / 2}; });
  return cycles;
}

ScalarWing::ScalarWing(const WingOptions& options, Stress stress, std::uint64_t seed)
    : options_(&options),
      stress_(stress),
      engine_(seed),
      offsets_(options.anchor_probabilities.begin(), options.anchor_probabilities.end()) {
  if (stress == Stress::kSurrogate) {
    precision_ = options.surrogate->precision();
  }
  for (const auto& [name, prior] : options.parameters) {
    inputs[name] = draw(prior);
  }
  plastic_factor = draw(options.plastic_factor);
  size = draw(options.initial_size);
  resistance_ = draw(options.bolt_resistance);
  surrogate_error_ = normal();
  elastic_factor_ = draw(options.elastic_factor);
  rate_ = std::pow(10, draw(options.log10_rate));
  exponent_ = draw(options.exponent);
}

bool ScalarWing::happens(const Onset& onset, double driver) {
  const auto band = std::ranges::upper_bound(onset.from, driver) - onset.from.begin();
  return band > 0 && std::bernoulli_distribution(onset.probability[band - 1])(engine_);
}

double ScalarWing::surrogate_stress() {
  const GaussianProcess& process = *options_->surrogate;
  const Hyperparameters& settings = process.settings();
  std::vector<double> near(process.outputs().size());
  for (std::size_t input = 0; input < options_->inputs.size(); ++input) {
    const double value = inputs.at(options_->inputs[input]);
    for (std::size_t run = 0; run < near.size(); ++run) {
      const double distance = (value - process.inputs()[input][run]) / settings.lengths[input];
      near[run] += distance * distance;
    }
  }
  double mean = settings.mean;
  double explained = 0;
  for (std::size_t run = 0; run < near.size(); ++run) {
    near[run] = std::exp(-near[run] / 2);
    mean += near[run] * process.weights()[run];
    double sum = near[run] * precision_[run][run] / 2;
    for (std::size_t other = 0; other < run; ++other) {
      sum += precision_[run][other] * near[other];
    }
    explained += 2 * near[run] * sum;
  }
  const double sd =
      std::hypot(settings.sd * std::sqrt(std::max(1 - explained, 0.0)), settings.noise_sd);
  return mean + sd * (options_->surrogate_error_lasts ? surrogate_error_ : normal());
}

void ScalarWing::step(double measured_load) {
  const WingOptions& wing = *options_;
  const double load = measured_load + wing.load_sd * normal();
  resistance_ *= std::exp(wing.bolt_decay);
  is_loose = is_loose || happens(wing.loosening, load / resistance_);
  is_plastic = is_plastic || happens(wing.plastic_zone, size);
  inputs["load"] = load;
  inputs["anchor"] = wing.anchor_position + (is_loose ? wing.anchor_offsets[offsets_(engine_)] : 0);
  const double stress = stress_ == Stress::kStandIn ? stand_in_stress(inputs) : surrogate_stress();
  const double delta_k = wing.shape_factor * (is_plastic ? plastic_factor : elastic_factor_) *
                         stress * std::sqrt(std::numbers::pi * size * wing.length_in_delta_k);
  size = std::min(size + rate_ * std::pow(delta_k / wing.reference_delta_k, exponent_), 1e3);
}

}  // namespace fleettwin
