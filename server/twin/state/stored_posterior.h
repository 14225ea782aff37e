#pragma once

#include <memory>

#include "server/twin/snapshots/point_snapshots.h"

namespace fleettwin {

/// One control point of one tail, with the places where its filter's results are kept.
struct PointContext {
  TwinContext services;
  /// It keeps its fleet's model alive.
  std::shared_ptr<const ControlPoint> point;
  StreamKey key;
  PointSnapshots snapshots;

  Belief prior() const { return point->filter->prior(point->particles, key); }
};

/// A posterior whose particles are in the ParticleCache, or else in their snapshot, or else
/// nowhere.
class StoredPosterior final : public TailPosterior {
 public:
  /// `digest` names its snapshot. `particles` may be null.
  StoredPosterior(PointContext point_context, std::uint64_t digest, DiagnosisSnapshot diagnoses,
                  std::shared_ptr<const Particles> particles);

  /// From the cache, or from the disk, or by running the filter again from the prior.
  std::shared_ptr<const Particles> fetch_particles(const Interrupt& interrupt) const override;

 private:
  Particles load_or_refilter(const Interrupt& interrupt) const;

  PointContext context_;
  std::uint64_t digest_;
  ParticleCache::Slot slot_;
};

}  // namespace fleettwin
