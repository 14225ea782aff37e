#pragma once

#include <memory>
#include <optional>
#include <span>

#include "server/twin/snapshots/filter_snapshot.h"
#include "server/twin/state/twin_context.h"

namespace fleettwin {

/// The snapshots of one control point of one tail. Each is named by the digest of the definition
/// and the observations that it follows from. Cheap to copy.
class PointSnapshots {
 public:
  PointSnapshots(const TwinContext& context, std::shared_ptr<const ControlPoint> point,
                 SnapshotOwner owner)
      : store_(context.snapshots),
        metrics_(context.metrics),
        point_(std::move(point)),
        owner_(std::move(owner)) {}

  std::optional<DiagnosisSnapshot> load_diagnoses(std::uint64_t digest,
                                                  std::span<const Observation> observations) const;
  std::optional<Particles> load_particles(std::uint64_t digest,
                                          std::span<const FilterStep> steps) const;

  void save(std::uint64_t digest, const Belief& belief,
            const std::optional<LikelihoodMessage>& message) const;
  void save_particles(std::uint64_t digest, const Particles& particles) const;
  void keep_only(std::span<const std::uint64_t> digests) const;

 private:
  SnapshotStore* store_;
  Metrics* metrics_;
  std::shared_ptr<const ControlPoint> point_;
  SnapshotOwner owner_;
};

}  // namespace fleettwin
