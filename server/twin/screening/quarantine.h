#pragma once

#include <memory>
#include <vector>

#include "server/twin/facts/flight_totals.h"
#include "server/twin/screening/tail_screening.h"

namespace fleettwin {

/// What a tail's quarantined flights recorded, less what is physically impossible.
///
/// They are not in its load history, so its filters take them as missing: loads that may be too
/// high must not teach that cracks grow slowly. Where one recorded more than a missing flight
/// would, the excess is added to every forecast instead.
struct Quarantine {
  struct Flight : ExcludedFlight {
    std::shared_ptr<const FlightTotals> recorded;
  };

  /// How many have loads at that control point.
  std::uint32_t count(std::size_t point) const;
  /// What those in (after, until] recorded beyond a mean flight of `usage`.
  LoadTotals excess(std::size_t point, std::uint32_t after, std::uint32_t until,
                    const Usage& usage) const;
  /// Those that recorded more than that mean flight, whole. They scatter as missing flights do, or
  /// they could narrow a band.
  LoadTotals harder_than(std::size_t point, const Usage& usage) const;
  /// A high peak can break a part without adding much to its growth. For each other flight with a
  /// peak beyond all of `usage`, a mean flight among `totals` takes that peak.
  void raise_peaks(std::size_t point, const Usage& usage, LoadTotals& totals) const;
  /// Those up to that flight whose possible loads are not in doubt, as when only the hours are.
  LoadTotals sound_loads(std::size_t point, std::uint32_t until) const;
  /// Adds the dates that are not in doubt, and likewise the hours if `times` has none.
  void add_times(FlightTimes& times) const;

  /// In order of number.
  std::vector<Flight> flights;
};

}  // namespace fleettwin
