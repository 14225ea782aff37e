#pragma once

#include "models/filters/filter.h"
#include "models/inference/diagnosis.h"
#include "models/inference/tempering.h"

namespace fleettwin {

/// A filter whose particles keep all their noise, so that each is a whole path from entry into
/// service. Any row of scores can then be replayed, and has an exact likelihood.
///
/// An update is Bayes's rule, unless check_fit() finds that even the posterior does not explain the
/// finding. The sizes then restart from the finding. The parameters still learn from a crack that
/// was too long, but not from one that was too short, which would make them optimistic.
class PathFilter : public Filter {
 public:
  struct Options {
    TemperingOptions tempering;
    /// Whether the sizes restart from every measurement, as in Li et al. (2017).
    bool restarts_at_measurements = false;
  };

  PathFilter(std::shared_ptr<const DamageModel> model, const Options& options)
      : Filter(std::move(model), {}), options_(options) {}

  Belief update(Belief belief, const Observation& observation, StreamKey key,
                const Interrupt& interrupt) const final;
  std::size_t score_count(std::span<const FilterStep> steps) const final;
  LikelihoodMessage message(const Belief& belief, StreamKey key) const final;
  CoupledPosterior redraw(const TailPosterior& own, const ScoreMixture& prior, StreamKey key,
                          const Interrupt& interrupt) const final;
  TransportMap transport(std::shared_ptr<const TailPosterior> own, ScoreMixture prior,
                         const std::function<std::vector<double>()>& failure_direction,
                         StreamKey key, const Interrupt& interrupt) const final;
  Columns state_given(const TailPosterior& own, const Columns& scores,
                      const Interrupt& interrupt) const final;

 protected:
  /// Reweights the particles by the last step's finding and by `log_survivals`, then resamples and
  /// moves them as needed.
  virtual Fit assimilate(Belief& belief, std::span<const double> log_survivals,
                         RandomStream& random, const Interrupt& interrupt) const = 0;

  /// One way to do that: by temper(), with every move judged by a replay of all steps.
  Fit assimilate_by_tempering(Belief& belief, RandomStream& random,
                              const Interrupt& interrupt) const;

 private:
  Options options_;
};

}  // namespace fleettwin
