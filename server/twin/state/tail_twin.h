#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "server/twin/facts/point_fact.h"
#include "server/twin/history/part_life.h"
#include "server/twin/history/usage_estimator.h"
#include "server/twin/screening/quarantine.h"
#include "server/twin/snapshots/load_snapshot.h"
#include "server/twin/state/diagnose.h"

namespace fleettwin {

/// What one tail's own facts imply. It is immutable once made.
///
/// A flight advances the sums of its loads. Those fix every crack, which is worked out when it is
/// asked for, in one step from the last inspection. Filters go by a tail's age, which is its count
/// of flights since new. That is its flight number too, unless it has prior service or a logbook.
struct TailTwin {
  struct Part : DiagnosedPoint {
    std::shared_ptr<const PartLife> life;
    StreamKey key;
  };

  /// The part that is fitted.
  struct Point : Part {
    /// For each alarm, by its age and kind, the fleet's last fact when it became known.
    std::map<std::pair<std::uint32_t, Alarm>, Sequence> alarms;
    /// Those that came off, oldest first. One that has not moved on to another tail is diagnosed
    /// here, so that the fleet keeps what it taught.
    std::vector<Part> removed;
  };

  /// In the unit of LoadTotals::damage_index().
  struct Damage {
    double whole = 0;
    double estimated = 0;
  };

  std::string tail;
  RecordedLoads loads;
  std::shared_ptr<const FleetModel> fleet;
  /// Those in force, of every kind and control point, placed and in order of service.
  std::shared_ptr<const std::vector<PointFact>> point_facts;
  std::shared_ptr<const ServiceRecords> service_records;
  /// These three are null if the tail has only numbered flights, and facts that go by those. The
  /// samples are what its other flying is estimated from.
  std::shared_ptr<const ServiceHistory> service;
  std::shared_ptr<const UsageSample> own_usage;
  std::shared_ptr<const UsageSample> baseline_usage;
  Quarantine quarantine;
  /// The highest flight number in its facts.
  std::uint32_t flights_flown = 0;
  std::uint32_t age = 0;
  /// Less, if only a quarantined record tells of the last flights.
  std::uint32_t attested_age = 0;
  /// The fleet's last fact when another tail's facts last changed this twin.
  Sequence rejudged_at = 0;
  /// One for each control point.
  std::vector<Point> points;
  /// Flights that were summed since the load history's last snapshot.
  std::size_t unsaved_flights = 0;

  std::uint32_t number_at(std::uint32_t at) const { return service ? service->number_at(at) : at; }
  std::uint32_t age_after(std::uint32_t number) const {
    return service ? service->age_after(number) : number;
  }

  /// The recorded and the missing flights between two ages.
  std::uint32_t numbered_flights(std::uint32_t after, std::uint32_t until) const {
    return service ? service->count(Stretch::Source::kNumbered, after, until) : until - after;
  }

  bool is_taken_as_new() const { return service_records->prior.periods().empty(); }

  /// Its history before any facts are placed in it. It reaches the flights that they name.
  ServiceHistory unplaced_history(std::span<const PointFact> facts) const;

  /// `service`, or one that is made now.
  std::shared_ptr<const ServiceHistory> history() const;

  /// The point facts of that age.
  std::span<const PointFact> point_facts_at(std::uint32_t at) const;

  /// The flights between two ages. Numbered ones that have no loads are drawn from `usage`.
  FlightInterval interval(std::size_t point, std::uint32_t after, std::uint32_t until,
                          const Usage& usage) const;

  /// That of the same flights.
  Damage damage(std::size_t point, std::uint32_t after, std::uint32_t until,
                const Usage& usage) const;

  /// What the quarantined flights of a part recorded beyond a mean flight of `usage`, from its last
  /// repair to that age.
  LoadTotals excess(std::size_t point, const PartLife& life, std::uint32_t until,
                    const Usage& usage) const;

  /// Only with `service`.
  UsageEstimator estimator(std::size_t point) const {
    return {*fleet, point, *own_usage, *baseline_usage};
  }

  /// Whether there is something to estimate all its unnumbered flights from.
  bool can_estimate(std::size_t point) const {
    return !service || estimator(point).between(*service, 0, age).has_value();
  }

  /// The logbook's flights among those that the future is taken to be like.
  EstimatedLoads logged_usage(std::size_t point) const;

  /// Of all the tail's used flights. If they are too few, quarantined ones with sound loads help.
  Usage usage(std::size_t point) const { return usage_until(point, age); }

  /// The usage that fills gaps before an inspection. It stops at that inspection's age, so that
  /// later flights never make a filter run again.
  Usage usage_until(std::size_t point, std::uint32_t at) const;

  /// The same, where `used` are the flights up to that number that count as recorded.
  Usage usage_of(std::size_t point, LoadTotals used, std::uint32_t number) const;

  /// As usage_until(), or the baseline if that is too little.
  Usage usage_or_baseline(std::size_t point, std::uint32_t at) const;

  /// Of the flights whose hours and dates are not in doubt. If all hours are, the fleet's stand in.
  FlightTimes times() const;

  /// The same with the flights of logged_usage(). The dated ones are given by their ages.
  FlightTimes current_times() const;
  bool is_quarantined(const PointFact& fact) const {
    return fact.is_quarantined(*fleet, loads.screening.flights().last_number());
  }
  /// Sets the part that is fitted at a control point, and notes its alarms.
  void set_point(std::size_t index, Part fitted, std::vector<Part> removed, Sequence now);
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
