#pragma once

#include <vector>

#include "models/network/discrete_sampler.h"
#include "models/network/network.h"
#include "models/probability/columns.h"

namespace fleettwin {

/// Steps some particles through a network, which must outlive it. A few hundred at a time
/// keep every node's column in the cache.
class NetworkRun {
 public:
  /// `statics` and `states` have a column for each of the network's.
  NetworkRun(const Network& network, const Columns& statics, const Columns& states,
             ParticleNoise noise);

  /// The states before the first step.
  static Columns first_states(const Network& network, const Columns& statics);

  /// A node's column after the last step. Inputs are written here before each.
  std::span<double> operator[](std::size_t node) { return values_[node]; }
  ParticleNoise& noise() { return noise_; }

  void step(double repeats = 1);
  Columns states() const;

 private:
  void evaluate(std::size_t node);

  const Network* network_;
  ParticleNoise noise_;
  std::vector<std::vector<double>> values_;
  std::vector<std::vector<double>> previous_;
  std::vector<DiscreteSampler> samplers_;
  std::vector<double> scores_;
  NodeInputs inputs_;
};

}  // namespace fleettwin
