#include "server/twin/state/stored_posterior.h"

namespace fleettwin {
namespace {

std::size_t particle_bytes(const ControlPoint& point, std::span<const FilterStep> steps) {
  const std::size_t states = draw_prior(point.model(), 1, {}).state.columns();
  return (point.filter->score_count(steps) + states + 1) * point.particles * sizeof(double);
}

}  // namespace

StoredPosterior::StoredPosterior(PointContext point_context, std::uint64_t digest,
                                 DiagnosisSnapshot diagnoses,
                                 std::shared_ptr<const Particles> particles)
    : context_(std::move(point_context)),
      digest_(digest),
      slot_(*context_.services.cache, particle_bytes(*context_.point, diagnoses.steps)) {
  steps = std::move(diagnoses.steps);
  message = std::move(diagnoses.message).value_or(LikelihoodMessage());
  particle_count = context_.point->particles;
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
    return context_.prior().particles;
  }
  if (auto found = context_.snapshots.load_particles(digest_, steps)) {
    return *std::move(found);
  }
  context_.services.metrics->add(Metrics::Count::kDiagnosisSteps, steps.size());
  Belief belief = context_.prior();
  for (const FilterStep& step : steps) {
    belief = context_.point->filter->update(std::move(belief), step.observation, context_.key,
                                            interrupt);
  }
  context_.snapshots.save_particles(digest_, belief.particles);
  return std::move(belief.particles);
}

}  // namespace fleettwin
