#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>

#include "models/coupling/expectation_propagation.h"
#include "models/inference/score_mixture.h"

namespace fleettwin {

/// Tails whose priors are joined by a one-factor Gaussian copula (Krupskii and Joe 2013).
///
/// Each score is z = √ρ f + √(1 − ρ) e, with f shared and e the tail's own, so every tail's
/// marginal prior is unchanged. What the messages say of f is kept for each of some candidate
/// correlations, which are weighted by marginal likelihood.
class Population {
 public:
  struct Candidate {
    double rho = 0;
    double discrepancy_rho = 0;
    /// The candidates' priors sum to one.
    double prior = 1;
  };

  Population(std::span<const ScoreKind> kinds, std::span<const Candidate> candidates);

  /// The message must have the Gaussian form, or be empty.
  void add(const LikelihoodMessage& message) { accumulate(message, 1); }
  /// Adds all the messages that have directional likelihoods, once and after the others.
  void add_directionals(std::span<const LikelihoodMessage* const> messages);
  /// The message must have been added.
  void remove(const LikelihoodMessage& message) { accumulate(message, -1); }

  /// The log marginal likelihood of the messages, up to a constant for each.
  double log_evidence() const;
  /// The scores of one more tail. The components' weights sum to the marginal likelihood.
  ScoreMixture predict() const;

 private:
  /// The messages' likelihood of f: exp(log_scale + shiftᵀ f − fᵀ precision f / 2).
  struct FactorLikelihood {
    Candidate candidate;
    /// The correlation of each score.
    std::vector<double> correlations;
    double log_scale = 0;
    std::vector<double> shift;
    Columns precision;
  };
  struct Factor;

  void accumulate(const LikelihoodMessage& message, double sign);

  std::vector<FactorLikelihood> likelihoods_;
  /// Each directional likelihood's site under each candidate.
  std::shared_ptr<const std::map<const LikelihoodMessage*, std::vector<GaussianSite>>> sites_;
};

}  // namespace fleettwin
