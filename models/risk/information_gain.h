#pragma once

#include <span>
#include <vector>

#include "models/coupling/coupler.h"
#include "models/prognosis/forecast.h"

namespace fleettwin {

/// Ranks inspections by what they would teach the other tails of a group: Bayesian A-optimal design
/// (Chaloner and Verdinelli 1995) in a linear Gaussian model. With f the part of the scores that
/// the tails share, Σ its covariance, ℓₜ the slopes of tail t's ln life in f, and h those of one
/// tail's next finding, that inspection removes
///
///     Σₜ (ℓₜᵀ Σ h)² / (1 + hᵀ Σ h),   summed over the other tails,
///
/// from their variances of ln life. The correlations are averaged over their posterior, so this is
/// good for ranking and rough as a forecast.
class InformationGain {
 public:
  /// One tail's part in that formula.
  struct Slopes {
    /// ℓ.
    std::vector<double> life;
    /// h, in sds of everything else that moves the finding.
    std::vector<double> finding;
    /// Of its ln life, from all causes.
    double life_variance = 0;
  };

  /// `prior` is what the group's inspections give a tail that has none.
  InformationGain(std::span<const ScoreKind> kinds, const ScoreMixture& prior);

  /// `particles` are the member's, moved by no approximation, and `forecast` gives their weights.
  /// Safe to call from many threads.
  Slopes slopes_of(const Filter& filter, const GroupMember& member, const Particles& particles,
                   const Forecast& forecast, const Usage& usage, const Detection& method,
                   const Interrupt& interrupt) const;

  /// Adds a tail to the sum.
  void add(const Slopes& slopes);
  /// The formula, for the inspection of a tail that has been added.
  double variance_removed(const Slopes& slopes) const;
  /// Updates Σ as if that inspection were made. What it will find makes no difference to Σ.
  void condition_on(const Slopes& slopes);

 private:
  Columns covariance_;
  std::vector<double> own_variances_;
  /// The sum of ℓ ℓᵀ over the tails.
  Columns life_gram_;
};

}  // namespace fleettwin
