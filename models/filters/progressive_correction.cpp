#include "models/filters/progressive_correction.h"

#include <algorithm>

#include "models/filters/moment_matching.h"
#include "models/inference/weights.h"

namespace fleettwin {
namespace {

constexpr double kStageEffectiveShare = 0.5;
constexpr int kMostStages = 100;
// Particles that have far to go need a wide kernel, or too few are left at their front.
constexpr int kNarrowKernelStages = 2;
constexpr double kWideBandwidth = 0.8;

void resample_and_move(const DamageModel& model, double bandwidth, Particles& particles,
                       RandomStream& random) {
  auto& [scores, state, log_weights, moments] = particles;
  model.clamp_sizes(state);  // A crack far past failure must not dominate the moments.
  Columns both =
      particles.joined().select(systematic_resample(normalise(log_weights), scores.rows(), random));
  moments_of(particles).smooth(both, bandwidth, random);
  particles.assign_joined(both);
  model.clamp_sizes(state);
  std::ranges::fill(log_weights, 0);
}

}  // namespace

bool correct_progressively(const DamageModel& model, const StateLikelihood& likelihood,
                           double bandwidth, Particles& particles, RandomStream& random) {
  double left = 1;
  for (int stage = 1;; ++stage) {
    const std::vector<double> logs =
        likelihood(model.parameters(particles.scores), particles.state);
    const double rise = largest_power(particles.log_weights, logs, left, kStageEffectiveShare);
    const bool is_last = rise == left || stage == kMostStages;
    particles.log_weights = reweight(std::move(particles.log_weights), logs, is_last ? left : rise);
    if (is_last) {
      return rise == left;
    }
    left -= rise;
    resample_and_move(model, std::max(bandwidth, stage > kNarrowKernelStages ? kWideBandwidth : 0),
                      particles, random);
  }
}

}  // namespace fleettwin
