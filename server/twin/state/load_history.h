#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <vector>

#include "server/twin/facts/flight_totals.h"

namespace fleettwin {

/// A tail's flights, summed over spans, and again over segments of 256 flights. A span ends with
/// each block of 16 flights, and at each boundary: a flight after which a point fact was recorded.
///
/// All sums are taken in order of flight, so the totals depend on the facts alone. A late or
/// corrected flight, or a late inspection, costs the rereading of one block of 16 flights. Copies
/// share the segments that they have not changed, so a long history costs what a short one does.
class LoadHistory {
 public:
  static constexpr std::uint32_t kBlockFlights = 16;
  static constexpr std::uint32_t kSegmentFlights = 256;

  using Boundaries = std::set<std::uint32_t>;
  /// By the last flight that a span can hold. Spans with no flight are absent.
  using Spans = std::map<std::uint32_t, std::shared_ptr<const FlightTotals>>;

  struct Segment {
    explicit Segment(Spans all);

    Spans spans;
    FlightTotals totals;
    /// The digest of its snapshot, once it has one.
    mutable std::atomic<std::uint64_t> saved_as = 0;
  };
  /// By the last flight that a segment can hold.
  using Segments = std::map<std::uint32_t, std::shared_ptr<const Segment>>;

  struct Range {
    std::uint32_t first;
    std::uint32_t last;
    /// Whether all the flights in it are among the changed ones.
    bool is_all_new;
  };

  LoadHistory() = default;
  LoadHistory(Boundaries boundaries, Segments segments)
      : boundaries_(std::make_shared<Boundaries>(std::move(boundaries))),
        segments_(std::move(segments)) {}

  /// Prepares for flights that are new or corrected, and for other boundaries if they are given.
  /// Returns the ranges whose flights must then be added, in order, before close(). With carryover,
  /// every flight after an affected one is among them.
  std::vector<Range> reopen(const std::set<std::uint32_t>& changed_flights,
                            std::optional<Boundaries> boundaries, bool has_carryover = false);
  /// What the flight that is to be added next starts from. Nothing lasts across a missing flight.
  Carryovers carryovers_before(std::uint32_t flight) const;
  void add(const FlightTotals& flight);
  void close();

  /// One control point's totals over the flights in (after, until]. A span that lies partly inside
  /// counts in proportion.
  LoadTotals between(std::size_t point, std::uint32_t after, std::uint32_t until) const;
  FlightTimes times() const;
  std::uint32_t last_flight() const;
  std::uint32_t last_boundary() const { return boundaries_->empty() ? 0 : *boundaries_->rbegin(); }

  const Boundaries& boundaries() const { return *boundaries_; }
  const Segments& segments() const { return segments_; }

 private:
  std::uint32_t span_end(std::uint32_t flight) const;
  /// The spans of a flight's segment, to be changed.
  Spans& open(std::uint32_t flight);
  void forget_after(std::uint32_t flight, std::set<std::uint32_t>& affected);
  LoadTotals between(const Spans& spans, std::size_t point, std::uint32_t after,
                     std::uint32_t until) const;

  std::shared_ptr<const Boundaries> boundaries_ = std::make_shared<Boundaries>();
  Segments segments_;
  /// The segments that are being changed, which are then not among the others.
  std::map<std::uint32_t, Spans> open_;
};

}  // namespace fleettwin
