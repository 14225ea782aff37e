#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include <set>
#include "fleettwin/v1/risk.pb.h"
#include "models/risk/assessment.h"
#include "server/twin/answers/service_clock.h"
#include "server/twin/answers/spectrum.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// A request's RiskOptions and RiskSchedule, checked, with their defaults filled in.
struct RiskQuestion {
  /// `tails` are those that will be asked about. Throws an Error that names a field under "options"
  /// or "schedule".
  RiskQuestion(const v1::RiskOptions& options, const v1::RiskSchedule& given_schedule,
               const FleetState& fleet, std::span<const TailTwin* const> tails,
               const TwinContext& context, const Interrupt& interrupt);

  /// Throws an Error if the control point has none.
  const Methods::value_type& named_method_at(std::size_t point) const;
  std::shared_ptr<const Detection> method_at(std::size_t point) const {
    return named_method_at(point).second;
  }
  bool has_method_at(std::size_t point) const;
  /// The control points that are asked about.
  std::vector<std::size_t> points() const;

  ServiceClock clock_of(const TailTwin& twin) const { return {*state, twin, &spectrum, &planning}; }

  /// These count flights from the tail's last, and ascend.
  std::vector<std::uint32_t> inspections(const TailTwin& twin) const;
  std::vector<std::uint32_t> reported_flights(const TailTwin& twin) const;
  std::uint32_t horizon_of(const TailTwin& twin) const;
  /// How far to look for the limit.
  std::uint32_t reach_of(const TailTwin& twin) const;

  const FleetState* state;
  const FleetModel* model;
  /// The definition's, with the request's in their place.
  v1::Planning planning;
  Spectrum spectrum;
  v1::RiskSchedule schedule;
  std::string method;
  std::optional<std::size_t> only_point;
  /// Zero if each tail's reaches the last flight that is named.
  std::uint32_t horizon;
  /// With no flights.
  RiskOptions sampling;

 private:
  /// Those that the schedule gives by flight, hours or date.
  std::set<std::uint32_t> named_inspections(const TailTwin& twin) const;
};

}  // namespace fleettwin
