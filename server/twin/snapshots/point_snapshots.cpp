#include "server/twin/snapshots/point_snapshots.h"

namespace fleettwin {

// Diagnoses are stored under the digest, and particles under its bitwise complement.

std::optional<DiagnosisSnapshot> PointSnapshots::load_diagnoses(
    std::uint64_t digest, std::span<const Observation> observations) const {
  return decode_diagnoses(store_->load(owner_, digest), *point_->filter, observations);
}

std::optional<Particles> PointSnapshots::load_particles(std::uint64_t digest,
                                                        std::span<const FilterStep> steps) const {
  auto found = decode_particles(store_->load(owner_, ~digest), *point_, steps);
  metrics_->add(Metrics::Count::kSnapshotsLoaded, found ? 1 : 0);
  return found;
}

void PointSnapshots::save(std::uint64_t digest, const Belief& belief,
                          const std::optional<LikelihoodMessage>& message) const {
  save_particles(digest, belief.particles);
  store_->save(owner_, digest, encode_diagnoses(belief.steps, message));
  metrics_->add(Metrics::Count::kSnapshotsSaved);
}

void PointSnapshots::save_particles(std::uint64_t digest, const Particles& particles) const {
  store_->save(owner_, ~digest, encode_particles(particles));
}

void PointSnapshots::keep_only(std::span<const std::uint64_t> digests) const {
  std::vector<std::uint64_t> both;
  for (const std::uint64_t digest : digests) {
    both.insert(both.end(), {digest, ~digest});
  }
  store_->keep_only(owner_, both);
}

}  // namespace fleettwin
