#pragma once

#include <memory>
#include <span>
#include <string>

#include "models/coupling/coupler.h"
#include "server/twin/facts/fleet_record.h"
#include "server/twin/state/twin_context.h"

namespace fleettwin {

/// One control point of one tail after all that tail's own observations.
struct DiagnosedPoint {
  std::shared_ptr<const TailPosterior> posterior;
  /// Of the definition and the observations that it follows from.
  std::uint64_t digest = 0;
  /// If this is not empty, the filter failed and the posterior is only the prior.
  std::string error;
  /// Holds the last result of couple_cached(). Null for a hypothetical diagnosis.
  std::shared_ptr<const ParticleCache::Slot> coupled_slot;

  /// As Coupler::couple, for a coupler whose result depends on nothing of the member but this.
  std::shared_ptr<const CoupledPosterior> couple_cached(
      const std::shared_ptr<const Coupler>& coupler, const GroupMember& member,
      const Interrupt& interrupt) const;
};

/// Runs the control point's filter over the observations. It resumes from the furthest point that
/// `before` or a snapshot has reached along them, and the result is the same wherever it resumes.
/// `before` may have no posterior.
DiagnosedPoint diagnose(const TwinContext& context, const FleetRecord& fleet,
                        const std::string& tail, const ControlPoint& point,
                        std::span<const Observation> observations, const DiagnosedPoint& before,
                        const Interrupt& interrupt);

/// The same from the prior, with no snapshots, cache or metrics.
DiagnosedPoint diagnose_hypothetically(const ControlPoint& point, StreamKey key,
                                       std::span<const Observation> observations,
                                       const Interrupt& interrupt);

}  // namespace fleettwin
