#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "models/inference/evidence.h"
#include "models/inference/interrupt.h"
#include "models/inference/message.h"

namespace fleettwin {

/// A Belief as others share it: its steps and its message are at hand, but its particles are large
/// and seldom needed, so they may not be in memory. Immutable and safe to share between threads.
class TailPosterior {
 public:
  TailPosterior() = default;
  TailPosterior(const TailPosterior&) = delete;
  TailPosterior& operator=(const TailPosterior&) = delete;
  virtual ~TailPosterior() = default;

  /// This can be slow: it may read the disk, or run the filter again over every step. Hold on to
  /// the result while it is needed.
  virtual std::shared_ptr<const Particles> fetch_particles(const Interrupt& interrupt) const = 0;
  Belief fetch_belief(const Interrupt& interrupt) const {
    return {*fetch_particles(interrupt), steps};
  }

  /// The flight after which the particles stand.
  std::uint32_t observed_after() const {
    return steps.empty() ? 0 : steps.back().observation.after_flight;
  }

  std::vector<FilterStep> steps;
  /// It may be left empty where the tail is not coupled by the fleet method.
  LikelihoodMessage message;
  std::size_t particle_count = 0;
};

/// One that keeps its particles in memory.
class HeldPosterior : public TailPosterior {
 public:
  explicit HeldPosterior(Belief belief, LikelihoodMessage summary = {})
      : particles_(std::make_shared<const Particles>(std::move(belief.particles))) {
    steps = std::move(belief.steps);
    message = std::move(summary);
    particle_count = particles_->scores.rows();
  }

  std::shared_ptr<const Particles> fetch_particles(const Interrupt& /*interrupt*/) const override {
    return particles_;
  }

 private:
  std::shared_ptr<const Particles> particles_;
};

/// A tail's particles given the other tails' observations as well as its own.
struct CoupledPosterior {
  Particles particles;
  /// The flight after which they stand.
  std::uint32_t flight = 0;
  /// Whether coupling moved them by an approximation, after which their state no longer follows
  /// from their scores and the tail's observations.
  bool is_approximate = false;
  /// False if tempering ran out of stages.
  bool converged = true;
  /// The probability that the tail is not like the others, if the method and evidence give one.
  std::optional<double> rogue_probability;

  /// Above this probability, a tail is treated as a rogue.
  static constexpr double kRogueThreshold = 0.5;
};

/// A distribution of one control point, as a map from standard normal rows to weighted particles.
/// A set of particles holds nothing rarer than one in their number, but this reaches any flaw or
/// parameter, as rare-event sampling must.
struct TransportMap {
  struct Sample {
    Columns parameters;
    Columns state;
    std::vector<double> log_weights;
  };

  std::size_t dimension = 0;
  /// Columns beyond `dimension` are ignored.
  std::function<Sample(const Columns& standard)> at;
};

}  // namespace fleettwin
