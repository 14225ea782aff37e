#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "models/filters/tail_posterior.h"
#include "models/inference/replay.h"
#include "models/inference/score_mixture.h"

namespace fleettwin {

/// The strategy by which one control point's observations become a posterior. It is chosen once,
/// when the control point is built, and nothing else asks which it is.
///
///     make_tempered_filter      exact; for a model that is cheap to replay
///     make_regularised_filter   for a model that steps through every load
///     make_liu_west_filter      for sensors that report after every flight
///     make_kalman_filter        for a linear Gaussian model with sensors
///
/// A filter is immutable and safe to share between threads. Its random numbers follow from `key`.
class Filter {
 public:
  /// What a definition or an inspection may ask of it.
  struct Support {
    bool unsized_findings = true;
    bool fleet_coupling = true;
    bool pairwise_coupling = true;
  };

  Filter(std::shared_ptr<const DamageModel> model, Support support)
      : model_(std::move(model)), support_(support) {}
  Filter(const Filter&) = delete;
  Filter& operator=(const Filter&) = delete;
  virtual ~Filter() = default;

  const DamageModel& model() const { return *model_; }
  const Support& supports() const { return support_; }

  /// The belief before any observation.
  virtual Belief prior(std::size_t particle_count, StreamKey key) const;
  /// The belief after one more observation, which must be later than those before it. Throws
  /// std::domain_error if the weights are not numbers.
  virtual Belief update(Belief belief, const Observation& observation, StreamKey key,
                        const Interrupt& interrupt) const = 0;
  /// The same for a shared posterior, with its new message.
  std::shared_ptr<const TailPosterior> update_posterior(const TailPosterior& before,
                                                        const Observation& observation,
                                                        StreamKey key,
                                                        const Interrupt& interrupt) const;
  /// The columns of scores that a particle has after these steps.
  virtual std::size_t score_count(std::span<const FilterStep> steps) const = 0;

  // What coupling needs.

  /// The belief's likelihood, summarised for the other tails.
  virtual LikelihoodMessage message(const Belief& belief, StreamKey key) const = 0;
  /// The posterior of the same observations under the prior that the other tails give.
  virtual CoupledPosterior redraw(const TailPosterior& own, const ScoreMixture& prior,
                                  StreamKey key, const Interrupt& interrupt) const = 0;

  // What risk and history need.

  /// The posterior under `prior`, at the last observation. `failure_direction` gives the direction
  /// in the scores along which life shortens, and is called only if that makes sampling more
  /// efficient. The result refers to the filter.
  virtual TransportMap transport(std::shared_ptr<const TailPosterior> own, ScoreMixture prior,
                                 const std::function<std::vector<double>()>& failure_direction,
                                 StreamKey key, const Interrupt& interrupt) const = 0;
  /// The state at the last observation that each row of scores leads to.
  virtual Columns state_given(const TailPosterior& own, const Columns& scores,
                              const Interrupt& interrupt) const = 0;
  /// The past states of these particles, or nothing if the filter does not keep their paths.
  virtual std::optional<Replay> smoothed_paths(std::span<const FilterStep> /*steps*/,
                                               const Particles& /*particles*/) const {
    return std::nullopt;
  }

 private:
  std::shared_ptr<const DamageModel> model_;
  Support support_;
};

/// Equally weighted draws from the model's prior, at entry into service.
Particles draw_prior(const DamageModel& model, std::size_t particle_count, StreamKey key);

}  // namespace fleettwin
