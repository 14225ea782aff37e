#pragma once

#include <memory>
#include <span>
#include <string>

#include "models/coupling/coupler.h"
#include "server/twin/facts/fleet_record.h"
#include "server/twin/state/twin_context.h"

namespace fleettwin {

/// One control point's filter after all its tail's own inspections. Its particles lie on the shelf,
/// or else are read from their snapshot, or else are filtered again.
struct Posterior : OwnEvidence {
  /// Of the definition and the observations that it follows from.
  std::uint64_t digest = 0;
  /// If this is not empty, the computation failed and there is no belief.
  std::string error;

  /// Both are absent from a trial, which holds its particles itself.
  std::optional<ParticleCache::Place> own_place;
  std::optional<ParticleCache::Place> coupled_place;

  /// As Coupler::couple, for a coupler whose answer depends on this evidence alone. The last answer
  /// stays on the shelf.
  std::shared_ptr<const Coupled> coupled(const std::shared_ptr<const Coupler>& coupler,
                                         const Member& member, const Interrupt& interrupt) const;
};

/// Filters the observations, starting from the furthest point that `before` or a snapshot has
/// reached along them. The result is the same from wherever it starts. `before` may be null.
std::shared_ptr<const Posterior> diagnose(const TwinContext& context, const FleetRecord& fleet,
                                          const std::string& tail, const ControlPoint& point,
                                          std::span<const Observation> observations,
                                          const std::shared_ptr<const Posterior>& before,
                                          const Interrupt& interrupt);

/// The same from the prior, with no snapshots and no metrics.
std::shared_ptr<const Posterior> diagnose_on_trial(const ControlPoint& point, StreamKey key,
                                                   std::span<const Observation> observations,
                                                   const Interrupt& interrupt);

}  // namespace fleettwin
