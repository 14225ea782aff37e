#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <vector>

#include "server/twin/facts/flight_totals.h"

namespace fleettwin {

/// A tail's flights, summed over spans that end at every inspection, repair, reading and 16th
/// flight, and again over chapters of 256 flights.
///
/// All sums are taken in order of flight, so the totals depend on the facts alone. A late or
/// corrected flight, or a late inspection, costs the rereading of one block of 16 flights. Copies
/// share the chapters that they have not changed, so a long history costs what a short one does.
class LoadHistory {
 public:
  static constexpr std::uint32_t kBlockFlights = 16;
  static constexpr std::uint32_t kChapterFlights = 256;

  using Cuts = std::set<std::uint32_t>;
  /// By the last flight that a span can hold. Spans with no flight are absent.
  using Spans = std::map<std::uint32_t, std::shared_ptr<const FlightTotals>>;

  struct Chapter {
    explicit Chapter(Spans all);

    Spans spans;
    FlightTotals totals;
    /// The digest of its snapshot, once it has one.
    mutable std::atomic<std::uint64_t> saved_as = 0;
  };
  /// By the last flight that a chapter can hold.
  using Chapters = std::map<std::uint32_t, std::shared_ptr<const Chapter>>;

  struct Range {
    std::uint32_t first;
    std::uint32_t last;
    /// Whether all the flights in it are among the changed ones.
    bool is_fresh;
  };

  LoadHistory() = default;
  LoadHistory(Cuts cuts, Chapters chapters)
      : cuts_(std::make_shared<Cuts>(std::move(cuts))), chapters_(std::move(chapters)) {}

  /// Prepares for flights that are new or corrected, and for other cuts if they are given. Returns
  /// the ranges whose flights must then be added, in order, before close(). With a memory, every
  /// flight after a disturbed one is among them.
  std::vector<Range> reopen(const std::set<std::uint32_t>& changed_flights,
                            std::optional<Cuts> cuts, bool has_carryover = false);
  /// What the flight that is to be added next starts from. Nothing lasts across a missing flight.
  Carryovers carryovers_before(std::uint32_t flight) const;
  void add(const FlightTotals& flight);
  void close();

  /// One control point's totals over the flights in (after, until]. A span that lies partly inside
  /// counts in proportion.
  LoadTotals between(std::size_t point, std::uint32_t after, std::uint32_t until) const;
  FlightTimes times() const;
  std::uint32_t last_flight() const;
  std::uint32_t last_cut() const { return cuts_->empty() ? 0 : *cuts_->rbegin(); }

  const Cuts& cuts() const { return *cuts_; }
  const Chapters& chapters() const { return chapters_; }

 private:
  std::uint32_t span_end(std::uint32_t flight) const;
  /// The spans of a flight's chapter, to be changed.
  Spans& open(std::uint32_t flight);
  void forget_after(std::uint32_t flight, std::set<std::uint32_t>& disturbed);
  LoadTotals between(const Spans& spans, std::size_t point, std::uint32_t after,
                     std::uint32_t until) const;

  std::shared_ptr<const Cuts> cuts_ = std::make_shared<Cuts>();
  Chapters chapters_;
  /// The chapters that are being changed, which are then not among the others.
  std::map<std::uint32_t, Spans> open_;
};

}  // namespace fleettwin
