#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "server/twin/history/stretch.h"

namespace fleettwin {

/// When a tail's flights were flown. An age is a count of flights since new, and a time is in
/// seconds by the logbooks' clocks. Flights between two dated ones are spread evenly.
class FlightDates {
 public:
  struct Dated {
    /// That flight is the tail's `age`-th.
    std::uint32_t age = 0;
    std::int64_t time = 0;
  };

  FlightDates() = default;
  explicit FlightDates(std::span<const Stretch> stretches);

  std::optional<Dated> first() const;
  std::optional<Dated> last() const { return last_; }

  /// The flights that began before that time. Those before the first dated one are taken to have
  /// come half again as often as the next ones did, which places a record early, on the safe side.
  /// Absent if the dates cannot tell.
  std::optional<std::uint32_t> age_at(std::int64_t time) const;

  /// The age of the last dated flight before `start`, or 0, and of the first from `end` on.
  std::pair<std::uint32_t, std::optional<std::uint32_t>> ages_around(std::int64_t start,
                                                                     std::int64_t end) const;

  /// Absent outside the dated flights.
  std::optional<std::int64_t> time_at(std::uint32_t age) const;

  /// From one flight to the next since any prior service, or in the last 90 days if that is less.
  /// Lay-ups are left out, as they would make the tail seem to fly seldom.
  std::optional<double> seconds_per_flight() const;

 private:
  /// Neither their ages nor their times fall.
  std::vector<Dated> flights_;
  /// How many of them are of prior service.
  std::size_t prior_ = 0;
  /// As it was recorded.
  std::optional<Dated> last_;
};

}  // namespace fleettwin
