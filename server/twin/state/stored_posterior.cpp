#include "server/twin/state/stored_posterior.h"

namespace fleettwin {
namespace {

std::size_t particle_bytes(const ControlPoint& point, std::span<const FilterStep> steps) {
  const std::size_t states = draw_prior(point.model(), 1, {}).state.columns();
  return (point.filter->score_count(steps) + states + 1) * point.particles * sizeof(double);
}

}  // namespace

StoredPosterior::StoredPosterior(PointContext where, std::uint64_t digest,
                                 DiagnosisSnapshot diagnoses,
                                 std::shared_ptr<const Particles> particles)
    : where_(std::move(where)),
      digest_(digest),
      slot_(*where_.context.cache, particle_bytes(*where_.point, diagnoses.steps)) {
  steps = std::move(diagnoses.steps);
  message = std::move(diagnoses.message).value_or(LikelihoodMessage());
  particle_count = where_.point->particles;
  if (particles) {
    const std::size_t bytes = particles->bytes();
    slot_.put(std::move(particles), bytes);
  }
}

std::shared_ptr<const Particles> StoredPosterior::fetch_particles(
    const Interrupt& interrupt) const {
  auto particles = slot_.find<Particles>();
  if (!particles) {
    particles = std::make_shared<Particles>(load_or_refilter(interrupt));
    slot_.put(particles, particles->bytes());
  }
  return particles;
}

Particles StoredPosterior::load_or_refilter(const Interrupt& interrupt) const {
  if (steps.empty()) {
    return where_.prior().particles;
  }
  if (auto found = where_.snapshots.load_particles(digest_, steps)) {
    return *std::move(found);
  }
  where_.context.metrics->add(Metrics::Count::kDiagnosisSteps, steps.size());
  Belief belief = where_.prior();
  for (const FilterStep& step : steps) {
    belief =
        where_.point->filter->update(std::move(belief), step.observation, where_.key, interrupt);
  }
  where_.snapshots.save_particles(digest_, belief.particles);
  return std::move(belief.particles);
}

}  // namespace fleettwin
