#pragma once

namespace fleettwin {

/// The time in which a Wiener process first uses up a margin. For a known drift it has the inverse
/// Gaussian distribution, and for a Gaussian drift the density of equation 25 in Guo, Zhang and
/// Wang (2022).
struct FirstPassage {
  double margin = 0;
  /// Toward the limit. If it is negative, the limit may never be reached.
  double drift = 0;
  /// The sd that a unit of time adds. It must be positive.
  double diffusion = 0;
  double drift_sd = 0;

  /// Finite for every positive time and margin.
  double log_cdf(double time) const;
  /// The time that is undercut with probability Φ(score). It is zero if there is no margin, and
  /// infinite beyond 1e12.
  double at_score(double score) const;
};

}  // namespace fleettwin
