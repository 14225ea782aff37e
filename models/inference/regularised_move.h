#pragma once

#include <span>
#include <vector>

#include "models/probability/columns.h"
#include "models/probability/random_stream.h"

namespace fleettwin {

/// The jitter that separates resampled particles: each is shrunk toward their mean and given
/// Gaussian noise with their covariance, so that both moments are kept (West 1993). It is meant as
/// a Metropolis proposal, which keeps the whole distribution.
class RegularisedMove {
 public:
  struct Proposal {
    Columns scores;
    /// For each particle, the log of the backward proposal density over the forward one.
    std::vector<double> log_ratio;
  };

  /// Fits the kernel to weighted particles. `weights` sum to one.
  RegularisedMove(const Columns& scores, std::span<const double> weights);

  /// `bandwidth` lies in (0, 1]. At one, proposals are independent of `scores`.
  Proposal propose(const Columns& scores, double bandwidth, RandomStream& random) const;

 private:
  std::vector<double> mean_;
  /// The covariance's upper Cholesky factor.
  Columns factor_;
};

}  // namespace fleettwin
