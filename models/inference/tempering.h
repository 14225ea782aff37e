#pragma once

#include <functional>
#include <vector>

#include "models/inference/slopes.h"
#include "models/probability/random_stream.h"

namespace fleettwin {

/// Each particle's log likelihood, in two factors.
struct LogLikelihood {
  /// Of the evidence that the particles already reflect.
  std::vector<double> earlier;
  /// Of the evidence that is being tempered in.
  std::vector<double> added;
};

struct TemperingTarget {
  /// The measured sizes, as the scores predict them. It only shapes the proposals: see Ridge.
  Predictor predict_sizes;
  std::function<LogLikelihood(const Columns& scores)> log_likelihood;
};

struct TemperingOptions {
  /// No stage takes the effective sample size below this share of the particles.
  double least_effective_share = 0.5;
  /// After resampling, particles move until this is their correlation with where they began...
  double residual_correlation = 0.1;
  /// ...or until they have made this many moves.
  int most_moves = 60;
  /// The last stage takes in all the evidence that is left, whatever that does to the weights.
  int most_stages = 150;
  /// Whether proposals may follow a Ridge, which needs sizes that are smooth in the scores.
  bool may_follow_ridge = true;
};

/// A sequential Monte Carlo sampler (Del Moral, Doucet and Jasra 2006). It takes weighted scores z
/// from β = 0 to β = 1 in
///
///     π(z) ∝ N(z; 0, I) × earlier(z) × added(z)^β
///
/// Each stage reweights by as large a rise in β as the effective sample size allows, resamples, and
/// moves the particles by Metropolis steps that keep π. So they can travel to evidence that none of
/// them was near. Returns false if the stages ran out, which may leave the particles too alike.
bool temper(Columns& scores, std::vector<double>& log_weights, const TemperingTarget& target,
            RandomStream& random, const TemperingOptions& options = {});

}  // namespace fleettwin
