#pragma once

#include <optional>
#include <span>
#include <vector>

#include "models/coupling/population.h"

namespace fleettwin {

struct CopulaOptions {
  /// The correlation between two tails' parameter scores, in [0, 1]. Learned if absent.
  std::optional<double> rho;
  /// The same for the growth discrepancy.
  std::optional<double> discrepancy_rho;
  /// The prior probability that a tail is a rogue, in [0, 0.5]. Zero rules rogues out.
  double rogue_share = 0.02;
};

/// The fleet as two populations with the same marginal prior: the regular tails, and a minority of
/// rogues, or outlying tails, that share nothing with them. Rogues may resemble each other, as a
/// bad batch does.
///
/// Which tails are rogues is not known. They are ranked by how badly they fit a robust core of the
/// fleet, and the hypotheses "the first k are rogues" are weighted by marginal likelihood, under a
/// beta prior on the rogues' share. Each message counts once, and the cost is linear in messages.
class FleetCopula {
 public:
  /// The messages must outlive it.
  FleetCopula(std::span<const ScoreKind> kinds, const CopulaOptions& options,
              std::vector<const LikelihoodMessage*> messages);

  /// The prior that the messages give a tail. If it sent one of them, that one is left out.
  ScoreMixture prior_for(std::optional<std::size_t> sender) const;

 private:
  struct Hypothesis {
    /// The tails of lower rank are the rogues.
    std::size_t cut = 0;
    Population regulars;
    Population rogues;
    /// The parameters of the beta posterior of the rogues' share.
    double rogue_count = 0;
    double regular_count = 0;

    double log_beta() const;
  };

  void rank_suspects(std::span<const ScoreKind> kinds, const CopulaOptions& options);
  void weigh_hypotheses(Hypothesis none);
  /// How far a tail's evidence shows that it is no rogue, from 0 to 1.
  double regularity(std::size_t sender) const;

  std::vector<const LikelihoodMessage*> messages_;
  /// The log Bayes factor of each sender's being a rogue.
  std::vector<double> suspicion_;
  /// The senders of measured sizes, most suspect first. The others count as regular.
  std::vector<std::size_t> suspects_;
  std::vector<Hypothesis> hypotheses_;
};

}  // namespace fleettwin
