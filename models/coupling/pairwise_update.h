#pragma once

// The steps of the published copula-based particle filter for several structures ("Copula-based
// collaborative structural damage diagnosis and prognosis", Algorithm 1).

#include <optional>
#include <vector>

#include "models/filters/filter.h"

namespace fleettwin {

/// θ = theta0 × (d0 − (alpha × MMD of sizes + (1 − alpha) × MMD of parameters)). The defaults are
/// the paper's for its hypothesised specimens.
struct PairwiseOptions {
  double theta0 = 15;
  double d0 = 0.8;
  double alpha = 0.5;
};

/// What one inspection tells the other tails.
struct SharedFinding {
  /// Samples of the inspected tail's predicted log size and its parameters, to compare with.
  Columns log_sizes;
  Columns parameters;
  /// Draws of where the true size lies in the predicted distribution, as probabilities.
  std::vector<double> ranks;
};

/// One tail's equally weighted particles. Updates move sizes and parameters with no regard to their
/// past, so unlike a Belief they cannot be replayed. It refers to `model`, which must outlive it.
class PairwiseParticles {
 public:
  PairwiseParticles(const DamageModel& model, std::size_t particle_count, StreamKey key);

  void propagate(const FlightInterval& interval, RandomStream& random);

  /// What the other tails need of this inspection. Call it before observe().
  SharedFinding share(const Observation& observation, RandomStream& random);

  /// The ordinary filter's update by the tail's own inspection. `step` also says whether the exact
  /// filter assimilated it, and whether it restarted the crack.
  void observe(const FilterStep& step, RandomStream& random);

  /// Updates the crack size's margin through a Frank copula with the inspected tail's. Returns
  /// the change in mean log size.
  double couple_to(const SharedFinding& finding, const PairwiseOptions& options,
                   RandomStream& random);

  Particles finish(RandomStream& random);

 private:
  std::vector<double> log_sizes() const;
  Columns parameter_sample() const;
  /// Joins the coupled sizes to the parameters again, with the correlations that they had before.
  void restore_dependence(RandomStream& random);
  void correct(const FilterStep& step, RandomStream& random);

  const DamageModel* model_;
  Particles particles_;
  /// Several findings at one flight change only this margin, so they share one restoration.
  std::optional<std::vector<double>> coupled_log_sizes_;
};

}  // namespace fleettwin
