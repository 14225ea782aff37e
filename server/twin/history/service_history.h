#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "server/twin/definition/fleet_model.h"
#include "server/twin/history/flight_dates.h"
#include "server/twin/history/stretch.h"

namespace fleettwin {

/// All of one tail's flying since new, in order: its prior service, and then its logbook and its
/// numbered flights by their dates. It converts between flight numbers, airframe hours and ages. An
/// age is a count of flights since new, and is what the filters go by.
class ServiceHistory {
 public:
  struct Sources {
    std::shared_ptr<const ServiceRecords> records;
    /// One for each stored flight, with its `number`, and with its hours and time if they are
    /// sound.
    std::vector<Stretch> recorded;
    /// The highest flight number in the tail's facts.
    std::uint32_t last_number = 0;
    /// Of a usual flight of the fleet, or NaN.
    double fleet_flight_hours = NAN;
  };

  ServiceHistory(Sources sources, const FleetModel& model);

  /// Adds flying that no record has. It goes in at `age`, or before the stretch that has that in
  /// it. If it goes in at `age`, it ends by `time`.
  void add_unrecorded(std::uint32_t age, double hours, std::int64_t time = Stretch::kUndated);

  /// Those that have a flight in (after, until].
  std::span<const Stretch> stretches(std::uint32_t after, std::uint32_t until) const;
  const FlightDates& dates() const { return dates_; }

  std::uint32_t age() const { return stretches_.empty() ? 0 : stretches_.back().age; }
  /// After any prior service.
  std::uint32_t entry_age() const;
  /// The age from which the flying is taken to be like the future's: that before the first recorded
  /// flight if there are enough, and else the entry age.
  std::uint32_t current_usage_from() const;

  /// Just after the flight of that number. For 0, that is the entry age.
  std::uint32_t age_after(std::uint32_t number) const;
  std::uint32_t number_at(std::uint32_t age) const;

  /// The flights in (after, until] that have that source.
  std::uint32_t count(Stretch::Source source, std::uint32_t after, std::uint32_t until) const;

  /// NaN if some flight up to there has no known duration.
  double hours_at(std::uint32_t age) const;
  /// The last age with no more than those hours, to the tenth that logbooks keep.
  std::uint32_t age_at_hours(double hours) const;

  /// The mean duration of the tail's flights, or else of the fleet's. NaN if there is none.
  double flight_hours() const { return flight_hours_; }

 private:
  void add_prior(const FleetModel& model, double flight_hours);
  void interleave(std::span<const Stretch> logged, std::span<const Stretch> recorded,
                  std::uint32_t last_number);
  void add_up();

  std::shared_ptr<const ServiceRecords> records_;
  std::vector<Stretch> stretches_;
  FlightDates dates_;
  double flight_hours_ = NAN;
  std::size_t recorded_count_ = 0;
  std::uint32_t first_recorded_ = 0;
};

/// The flights in a period, each of which lasts `flight_hours` unless it says otherwise. Its hours
/// are NaN if they cannot be told.
Stretch stretch_of(const v1::ServicePeriod& period, const FleetModel& model, double flight_hours);

}  // namespace fleettwin
