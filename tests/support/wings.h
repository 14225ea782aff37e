#pragma once

// The example wing, and a plain one-particle version of it to compare with.

#include <functional>
#include <map>
#include <random>
#include <string>
#include <vector>

#include "models/damage/wing/wing.h"

namespace fleettwin {

/// As client/examples/wing/fleet.toml defines it.
WingOptions example_wing();

/// Simulated loads: AR(1) with a mean of 0.15, an sd of 0.025 and a coefficient of 0.6.
std::vector<double> wing_loads(std::size_t steps, std::uint64_t seed);
/// One cycle for each load.
std::vector<Cycle> cycles_of(std::span<const double> loads);

/// One wing, stepped as the paper describes it, with no network and no columns.
class ScalarWing {
 public:
  enum class Stress : std::uint8_t { kSurrogate, kStandIn };

  /// Draws its parameters from their priors. `options` must outlive it.
  ScalarWing(const WingOptions& options, Stress stress, std::uint64_t seed);

  void step(double measured_load);
  double normal() { return normal_(engine_); }

  std::map<std::string, double> inputs;
  double plastic_factor;
  double size;
  bool is_plastic = false;
  bool is_loose = false;

 private:
  double draw(const Prior& prior) { return prior.at_score(normal()); }
  bool happens(const Onset& onset, double driver);
  double surrogate_stress();

  const WingOptions* options_;
  Stress stress_;
  std::mt19937_64 engine_;
  std::normal_distribution<double> normal_;
  std::discrete_distribution<std::size_t> offsets_;
  Columns precision_;
  double resistance_;
  double surrogate_error_;
  double elastic_factor_;
  double rate_;
  double exponent_;
};

}  // namespace fleettwin
