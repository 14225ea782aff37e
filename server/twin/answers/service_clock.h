#pragma once

#include <memory>
#include <optional>

#include "fleettwin/v1/moment.pb.h"
#include "server/twin/answers/spectrum.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// Converts one tail's flights, past and future, to airframe hours and dates and back. Times are in
/// seconds by the logbooks' clocks. It refers to the twin.
class ServiceClock {
 public:
  /// Future flights last as long as those of `spectrum`, if that prescribes any. They come at the
  /// rate that `planning` gives, or else at the tail's past rate.
  ServiceClock(const FleetState& fleet, const TailTwin& twin, const Spectrum* spectrum = nullptr,
               const v1::Planning* planning = nullptr);

  const ServiceHistory& history() const { return *history_; }

  /// After so many flights since new, which may lie in the future.
  v1::Moment at(std::uint32_t age) const;
  v1::Moment now() const { return at(twin_->age); }
  v1::Moment ahead(std::uint32_t flights) const { return at(twin_->age + flights); }

  /// Of a stored record, whose own hours and date stand where it has them.
  v1::Moment of(const PointFact& fact) const;

  /// Of a future flight.
  std::optional<double> flight_hours() const { return flight_hours_; }
  bool has_rate() const { return seconds_per_flight_.has_value(); }

  /// When so many more flights will have been flown. Absent without a rate, or beyond the year
  /// 9999.
  std::optional<std::int64_t> time_ahead(double flights) const;

  /// The whole flights that fit in before then. They are negative if that has passed.
  std::optional<double> flights_until_hours(double airframe_hours) const;
  std::optional<double> flights_until_time(std::int64_t time) const;

 private:
  const TailTwin* twin_;
  std::shared_ptr<const ServiceHistory> history_;
  std::optional<double> flight_hours_;
  std::optional<double> seconds_per_flight_;
  /// From which future dates count.
  std::optional<FlightDates::Dated> last_dated_;
};

/// The same day of the month so many months later, or that month's last.
std::int64_t months_after(std::int64_t time, std::uint32_t months);

}  // namespace fleettwin
