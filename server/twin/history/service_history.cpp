#include "server/twin/history/service_history.h"

#include <algorithm>
#include <bit>

#include "server/twin/facts/place.h"
#include "server/twin/history/logbook_matching.h"

namespace fleettwin {
namespace {

// Of the recorded flights that have hours, or else of the logbook's. NaN if there are none.
double mean_hours(std::span<const Stretch> stretches) {
  double hours = 0;
  double flights = 0;
  for (const Stretch& stretch : stretches) {
    if (stretch.hours > 0) {
      hours += stretch.hours;
      flights += stretch.flights;
    }
  }
  return hours / flights;
}

// Of the first flights alone, so that later ones seldom change the count of prior flights.
double early_mean_hours(std::span<const Stretch> stretches) {
  constexpr std::size_t kMostEarly = 256;
  return mean_hours(stretches.first(std::bit_floor(std::min(stretches.size(), kMostEarly))));
}

double first_known(std::initializer_list<double> values) {
  const auto* known = std::ranges::find_if(values, [](double value) { return value > 0; });
  return known == values.end() ? NAN : *known;
}

double stated_flight_hours(const v1::PriorService& prior) {
  double hours = 0;
  double flights = 0;
  for (const v1::ServicePeriod& period : prior.periods()) {
    hours += period.has_flights() ? period.hours() : 0;
    flights += period.has_hours() ? period.flights() : 0;
  }
  return hours / flights;
}

}  // namespace

Stretch stretch_of(const v1::ServicePeriod& period, const FleetModel& model, double flight_hours) {
  if (!period.mission_mix().empty()) {
    flight_hours = MissionMix(period.mission_mix(), model, Field("mission_mix")).flight_hours();
  }
  const bool has_flown = period.hours() > 0 || period.flights() > 0;
  return {
      .source = Stretch::Source::kPrior,
      .flights = period.has_flights() || !has_flown ? period.flights()
                                                    : flights_in(period.hours(), flight_hours),
      .hours = period.has_hours() || !has_flown ? period.hours() : period.flights() * flight_hours,
      .first_time = period.has_start_date() ? period.start_date().seconds() : Stretch::kUndated,
      .last_time = period.has_end_date() ? period.end_date().seconds() : Stretch::kUndated,
      .period = &period};
}

ServiceHistory::ServiceHistory(Sources sources, const FleetModel& model)
    : records_(std::move(sources.records)), recorded_count_(sources.recorded.size()) {
  std::vector<Stretch>& recorded = sources.recorded;
  first_recorded_ = recorded.empty() ? 0 : recorded.front().number;
  const double usual =
      first_known({sources.fleet_flight_hours,
                   model.usage.baseline ? model.usage.baseline->flight_hours() : NAN,
                   stated_flight_hours(records_->prior)});
  const double early = early_mean_hours(recorded);
  flight_hours_ = mean_hours(recorded);
  for (Stretch& flight : recorded) {
    flight.hours = first_known({flight.hours, flight_hours_, usual});
  }
  const std::vector<Stretch> logged =
      unrecorded_in_logbook(records_->logbook, model, first_known({early, usual}), recorded);
  flight_hours_ = first_known({flight_hours_, mean_hours(logged), usual});

  add_prior(model, first_known({early, early_mean_hours(logged), flight_hours_}));
  interleave(logged, recorded, sources.last_number);
  add_up();
}

void ServiceHistory::add_prior(const FleetModel& model, double flight_hours) {
  for (const v1::ServicePeriod& period : records_->prior.periods()) {
    if (const Stretch stretch = stretch_of(period, model, flight_hours); stretch.flights > 0) {
      stretches_.push_back(stretch);
    }
  }
}

// A day's logbook entries follow its recorded flights. With no dated flight, they all come first.
void ServiceHistory::interleave(std::span<const Stretch> logged, std::span<const Stretch> recorded,
                                std::uint32_t last_number) {
  const auto fill_gap = [&](std::int64_t before, std::uint32_t missing) {
    for (; !logged.empty() && logged.front().last_time < before; logged = logged.subspan(1)) {
      Stretch& stretch = stretches_.emplace_back(logged.front());
      stretch.numbers = std::min(missing, stretch.flights);
      missing -= stretch.numbers;
    }
    if (missing > 0) {
      stretches_.push_back(
          {.flights = missing, .hours = missing * flight_hours_, .numbers = missing});
    }
  };
  const auto is_dated = [](const Stretch& flight) {
    return flight.first_time != Stretch::kUndated;
  };
  const std::int64_t undated = std::ranges::any_of(recorded, is_dated) ? INT64_MIN : INT64_MAX;
  stretches_.reserve(stretches_.size() + logged.size() + recorded.size() + 1);
  std::uint32_t number = 0;
  for (const Stretch& flight : recorded) {
    fill_gap(is_dated(flight) ? start_of_day(flight.first_time) : undated,
             flight.number - 1 - number);
    stretches_.emplace_back(flight).numbers = 1;
    number = flight.number;
  }
  fill_gap(INT64_MAX, last_number - number);
}

void ServiceHistory::add_up() {
  Stretch before;
  for (Stretch& stretch : stretches_) {
    stretch.age = before.age + stretch.flights;
    stretch.number = before.number + stretch.numbers;
    stretch.airframe_hours = before.airframe_hours + stretch.hours;
    before = stretch;
  }
  dates_ = FlightDates(stretches_);
}

void ServiceHistory::add_unrecorded(std::uint32_t age, double hours, std::int64_t time) {
  const auto next = std::ranges::upper_bound(stretches_, age, {}, &Stretch::age);
  const bool is_there = next == stretches_.end() || next->age_before() == age;
  stretches_.insert(next, {.source = Stretch::Source::kUnrecorded,
                           .flights = flights_in(hours, flight_hours_),
                           .hours = hours,
                           .last_time = is_there ? time : Stretch::kUndated});
  add_up();
}

std::span<const Stretch> ServiceHistory::stretches(std::uint32_t after, std::uint32_t until) const {
  const auto first = std::ranges::upper_bound(stretches_, after, {}, &Stretch::age);
  return {first, after < until ? std::ranges::lower_bound(first, stretches_.end(), until, {},
                                                          &Stretch::age_before)
                               : first};
}

std::uint32_t ServiceHistory::entry_age() const {
  const auto first = std::ranges::find_if(stretches_, [](const Stretch& stretch) {
    return stretch.source == Stretch::Source::kNumbered ||
           stretch.source == Stretch::Source::kLogbook;
  });
  return first == stretches_.end() ? age() : first->age_before();
}

std::uint32_t ServiceHistory::current_usage_from() const {
  constexpr std::size_t kEnoughRecorded = 10;
  return recorded_count_ >= kEnoughRecorded ? age_after(first_recorded_) - 1 : entry_age();
}

std::uint32_t ServiceHistory::age_after(std::uint32_t number) const {
  if (number == 0) {
    return entry_age();
  }
  const auto stretch = std::ranges::lower_bound(stretches_, number, {}, &Stretch::number);
  return stretch == stretches_.end()
             ? age() + (number - number_at(age()))
             : stretch->age_before() + stretch->numbers - (stretch->number - number);
}

std::uint32_t ServiceHistory::number_at(std::uint32_t age) const {
  if (age == 0 || stretches_.empty()) {
    return 0;
  }
  const Stretch& stretch = age < this->age() ? stretches(age - 1, age).front() : stretches_.back();
  return stretch.number - stretch.numbers + std::min(age - stretch.age_before(), stretch.numbers);
}

std::uint32_t ServiceHistory::count(Stretch::Source source, std::uint32_t after,
                                    std::uint32_t until) const {
  std::uint32_t flights = 0;
  for (const Stretch& stretch : stretches(after, until)) {
    if (stretch.source == source) {
      flights += std::min(stretch.age, until) - std::max(stretch.age_before(), after);
    }
  }
  return flights;
}

double ServiceHistory::hours_at(std::uint32_t age) const {
  if (age == 0) {
    return 0;
  }
  const Stretch& stretch = stretches(age - 1, age).front();
  return stretch.airframe_hours - stretch.hours * (stretch.age - age) / stretch.flights;
}

std::uint32_t ServiceHistory::age_at_hours(double hours) const {
  constexpr double kRounding = 0.051;
  const auto next = std::ranges::partition_point(stretches_, [&](const Stretch& stretch) {
    return stretch.airframe_hours <= hours + kRounding;
  });
  if (next == stretches_.end()) {
    return age();
  }
  const double beyond = (next->airframe_hours - hours - kRounding) / next->hours;
  return beyond < 1 ? next->age - static_cast<std::uint32_t>(std::ceil(beyond * next->flights))
                    : next->age_before();
}

}  // namespace fleettwin
