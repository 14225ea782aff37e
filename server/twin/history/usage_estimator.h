#pragma once

#include <optional>

#include "server/twin/history/service_history.h"

namespace fleettwin {

/// Estimates the loads at one control point of flying that no recorder saw.
/// docs/methods/history.md gives the rules. It refers to its members' owners.
struct UsageEstimator {
  /// Of the flights in (after, until] that have no numbers, or only of the logbook's among them.
  /// Absent if some cannot be estimated.
  std::optional<EstimatedLoads> between(const ServiceHistory& history, std::uint32_t after,
                                        std::uint32_t until, bool only_logbook = false) const;

  /// Adds a share of a stretch of prior service. Returns false if it cannot be estimated.
  bool add_prior(const Stretch& stretch, double share, bool knows_flight_hours,
                 EstimatedLoads& loads) const;

  const FleetModel& model;
  std::size_t point;
  /// The tail's first flights.
  const UsageSample& own;
  const UsageSample& baseline;
};

/// The flying of a logbook's stretch, or of a share of it.
Flying flying_of(const Stretch& logged, const Mission& mission, double share = 1);

}  // namespace fleettwin
