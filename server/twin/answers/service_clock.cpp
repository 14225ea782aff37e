#include "server/twin/answers/service_clock.h"

#include <google/protobuf/util/time_util.h>

#include <chrono>

namespace fleettwin {
namespace {

double future_flight_hours(const FleetState& fleet, const TailTwin& twin,
                           const Spectrum* spectrum) {
  if (const FlightTimes* prescribed = spectrum != nullptr ? spectrum->times() : nullptr) {
    return prescribed->hours / prescribed->timed_flights;
  }
  if (const FlightTimes flown = twin.current_times(); flown.timed_flights > 0) {
    return flown.hours / flown.timed_flights;
  }
  // With no flight of its own, it is taken to fly as the fleet does.
  const double usual = twin.loads.screening.flights().size() == 0 ? fleet.flight_hours() : NAN;
  return std::isnan(usual) && twin.service ? twin.service->flight_hours() : usual;
}

}  // namespace

ServiceClock::ServiceClock(const FleetState& fleet, const TailTwin& twin, const Spectrum* spectrum,
                           const v1::Planning* planning)
    : twin_(&twin),
      history_(twin.history()),
      seconds_per_flight_(history_->dates().seconds_per_flight()),
      last_dated_(history_->dates().last()) {
  constexpr double kYearSeconds = 365.25 * kOneDay;
  if (const double hours = future_flight_hours(fleet, twin, spectrum); !std::isnan(hours)) {
    flight_hours_ = hours;
  }
  const v1::Planning& rules = planning != nullptr ? *planning : twin.fleet->definition.planning();
  if (rules.has_hours_per_year() && flight_hours_ > 0) {
    seconds_per_flight_ = kYearSeconds * *flight_hours_ / rules.hours_per_year();
    last_dated_ = last_dated_.value_or(
        FlightDates::Dated{twin.attested_age, twin.loads.recorded_at / 1'000'000});
  }
}

v1::Moment ServiceClock::at(std::uint32_t age) const {
  v1::Moment moment;
  moment.set_flights(age);
  const std::uint32_t more = age - std::min(age, twin_->age);
  const double hours =
      history_->hours_at(age - more) + (more > 0 ? more * flight_hours_.value_or(NAN) : 0);
  if (!std::isnan(hours)) {
    // Durations are kept as floats, whose errors would show in the sum.
    moment.set_hours(std::round(hours * 1000) / 1000);
  }
  std::optional<std::int64_t> time = history_->dates().time_at(age);
  if (!time && last_dated_ && age >= last_dated_->age) {
    time = time_ahead(static_cast<double>(age) -
                      (more > 0 || age == twin_->age ? twin_->age : twin_->attested_age));
  }
  if (time) {
    moment.mutable_date()->set_seconds(start_of_day(*time));
  }
  return moment;
}

v1::Moment ServiceClock::of(const PointFact& fact) const {
  v1::Moment moment = at(fact.age);
  if (fact.place.hours) {
    moment.set_hours(*fact.place.hours);
  }
  if (fact.place.time) {
    moment.mutable_date()->set_seconds(
        start_of_day(twin_->fleet->usage.local_time(*fact.place.time)));
  }
  return moment;
}

// Flights that only a doubtful record tells of must not put a date off.
std::optional<std::int64_t> ServiceClock::time_ahead(double flights) const {
  if (!last_dated_ || !seconds_per_flight_) {
    return std::nullopt;
  }
  const double since = std::max(static_cast<double>(twin_->attested_age) - last_dated_->age, 0.0);
  const double time =
      static_cast<double>(last_dated_->time) + (since + flights) * *seconds_per_flight_;
  return time <= google::protobuf::util::TimeUtil::kTimestampMaxSeconds
             ? std::optional(static_cast<std::int64_t>(time))
             : std::nullopt;
}

std::optional<double> ServiceClock::flights_until_hours(double airframe_hours) const {
  constexpr double kRoundedHours = 0.051;
  const double left = airframe_hours - history_->hours_at(twin_->age);
  if (std::isnan(left) || !(flight_hours_ > 0)) {
    return std::nullopt;
  }
  return std::floor((left + kRoundedHours) / *flight_hours_);
}

std::optional<double> ServiceClock::flights_until_time(std::int64_t time) const {
  const std::optional<std::int64_t> last = time_ahead(0);
  if (!last || !seconds_per_flight_) {
    return std::nullopt;
  }
  const double flights = std::floor(static_cast<double>(time - *last) / *seconds_per_flight_);
  return time >= start_of_day(*last) ? std::max(flights, 0.0) : flights;
}

std::int64_t months_after(std::int64_t time, std::uint32_t months) {
  namespace chrono = std::chrono;
  const chrono::year_month_day later = chrono::year_month_day(chrono::floor<chrono::days>(
                                           chrono::sys_seconds(chrono::seconds(time)))) +
                                       chrono::months(months);
  const chrono::sys_days day = later.ok()
                                   ? chrono::sys_days(later)
                                   : chrono::sys_days(later.year() / later.month() / chrono::last);
  return chrono::sys_seconds(day).time_since_epoch().count();
}

}  // namespace fleettwin
