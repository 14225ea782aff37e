#include "models/inference/progressive_weighing.h"

#include <algorithm>

#include "models/inference/weights.h"

namespace fleettwin {
namespace {

constexpr double kStageEffectiveShare = 0.5;
constexpr int kMostStages = 100;
// A cloud that has far to go needs a wide kernel, or its front runs out of particles.
constexpr int kNarrowKernelStages = 2;
constexpr double kTravellingBandwidth = 0.8;

Columns side_by_side(const Particles& particles) {
  Columns both = particles.scores;
  both.append(particles.state);
  return both;
}

// Holds sizes to what the model allows, so that a crack far past failure does not rule the moments.
void confine(const DamageModel& model, Columns& state) {
  model.restart(model.readings(state), state);
}

void renew_cloud(const DamageModel& model, double bandwidth, Particles& particles,
                 RandomStream& random) {
  auto& [scores, state, log_weights, memory] = particles;
  confine(model, state);
  Columns both = side_by_side(particles).select(
      systematic_resample(normalise(log_weights), scores.rows(), random));
  moments_of(particles).smooth(both, bandwidth, random);
  state = both.slice(scores.columns(), state.columns());
  scores = both.slice(0, scores.columns());
  confine(model, state);
  std::ranges::fill(log_weights, 0);
}

}  // namespace

Gaussian moments_of(const Particles& particles) {
  return Gaussian::of(side_by_side(particles), normalise(particles.log_weights));
}

bool weigh_progressively(const DamageModel& model, const PresentLikelihood& likelihood,
                         Particles& particles, RandomStream& random) {
  double left = 1;
  for (int stage = 1;; ++stage) {
    const std::vector<double> logs =
        likelihood(model.parameters(particles.scores), particles.state);
    const double rise = largest_power(particles.log_weights, logs, left, kStageEffectiveShare);
    const bool is_last = rise == left || stage == kMostStages;
    particles.log_weights =
        reweighted(std::move(particles.log_weights), logs, is_last ? left : rise);
    if (is_last) {
      return rise == left;
    }
    left -= rise;
    renew_cloud(model,
                std::max(model.traits().kernel_bandwidth,
                         stage > kNarrowKernelStages ? kTravellingBandwidth : 0),
                particles, random);
  }
}

}  // namespace fleettwin
