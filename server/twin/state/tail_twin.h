#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "server/twin/facts/point_fact.h"
#include "server/twin/screening/quarantine.h"
#include "server/twin/snapshots/load_snapshot.h"
#include "server/twin/state/diagnose.h"

namespace fleettwin {

/// What one tail's own facts imply. It is immutable once made.
///
/// A flight advances the sums of its loads. Those fix every crack, which is worked out when it is
/// asked for, in one step from the last inspection.
struct TailTwin {
  struct Point : DiagnosedPoint {
    /// For each alarm, by its flight and kind, the fleet's last fact when it became known.
    std::map<std::pair<std::uint32_t, Alarm>, Sequence> alarms;
  };

  std::string tail;
  RecordedLoads loads;
  std::shared_ptr<const FleetModel> fleet;
  /// Those in force, of every kind and control point, in order of flight.
  std::shared_ptr<const std::vector<PointFact>> point_facts;
  Quarantine quarantine;
  std::uint32_t flights_flown = 0;
  /// Fewer, if only a quarantined inspection tells of the last ones.
  std::uint32_t flights_attested = 0;
  /// The fleet's last fact when a verdict on its flights last changed, which another tail's can do.
  Sequence rejudged_at = 0;
  /// One for each control point.
  std::vector<Point> points;
  /// Flights that were summed since the load history's last snapshot.
  std::size_t unsaved_flights = 0;

  /// Those that lie between this flight and the next.
  std::span<const PointFact> point_facts_after(std::uint32_t flight) const;
  /// The flights in (after, until], with those that have no loads drawn from `usage`.
  FlightInterval interval(std::size_t point, std::uint32_t after, std::uint32_t until,
                          const Usage& usage) const;
  /// Of all the tail's used flights. If they are too few, quarantined ones with sound loads help.
  Usage usage(std::size_t point) const { return usage_until(point, flights_flown); }
  /// The usage that fills gaps before an inspection. It stops at that inspection, so that later
  /// flights never make a filter run again.
  Usage usage_until(std::size_t point, std::uint32_t flight) const;
  /// Of the flights whose hours and dates are not in doubt. If all hours are, the fleet's stand in.
  FlightTimes times() const;
  /// The same, with the first date moved up by the tail's lay-ups.
  FlightTimes times_in_service() const;
  bool is_quarantined(const PointFact& fact) const {
    return fact.is_quarantined(*fleet, loads.screening.flights().last_number());
  }
  /// One control point's readings, inspections and repairs, with the flying between them. "Nothing
  /// found" is left out where the loads up to it are not known, as it would stop them from being
  /// filled, and where it is in quarantine.
  std::vector<Observation> observations(std::size_t index) const;

  /// Sets a control point's diagnosis, and notes its alarms.
  void set_point(std::size_t index, DiagnosedPoint diagnosed, Sequence now);
};

/// A usage of fewer flights than this is flagged, and cannot speak for more flights than it has.
inline constexpr double kShortHistory = 10;

/// Whether a tail's usage is enough to fill the gaps among so many flights.
inline bool can_fill(const Usage& usage, std::uint32_t flights) {
  return std::isinf(usage.evidence) ||
         usage.totals.flights >= std::min(kShortHistory, flights / 2.0);
}

/// One control point of a tail, as coupling sees it. Gaps are filled from the tail's flights up to
/// them, or from `usage` after its last inspection if that is known. The excess of quarantined
/// flights since the part was last renewed then comes after that inspection too.
GroupMember member_of(std::shared_ptr<const TailTwin> twin, std::size_t index,
                      const Usage& usage = {});

}  // namespace fleettwin
