#include "server/twin/history/flight_dates.h"

#include <algorithm>
#include <bit>

#include "models/screening/logbook_checks.h"

namespace fleettwin {
namespace {

std::optional<double> mean_interval(std::span<const FlightDates::Dated> flights) {
  if (flights.empty() || flights.front().age == flights.back().age ||
      flights.front().time == flights.back().time) {
    return std::nullopt;
  }
  std::int64_t idle = 0;
  for (std::size_t i = 1; i < flights.size(); ++i) {
    const std::int64_t gap = flights[i].time - flights[i - 1].time;
    idle += gap > kNearlyAYear ? gap : 0;
  }
  const std::int64_t whole = flights.back().time - flights.front().time;
  return static_cast<double>(idle < whole ? whole - idle : whole) /
         (flights.back().age - flights.front().age);
}

}  // namespace

FlightDates::FlightDates(std::span<const Stretch> stretches) {
  for (const Stretch& stretch : stretches) {
    const bool is_prior = stretch.source == Stretch::Source::kPrior;
    for (const Dated dated : {Dated{stretch.age_before() + 1, stretch.first_time},
                              Dated{stretch.age, stretch.last_time}}) {
      if (dated.time == Stretch::kUndated ||
          (last_ && last_->age == dated.age && last_->time == dated.time)) {
        continue;
      }
      last_ = dated;
      const bool follows_own = flights_.size() > prior_;
      flights_.push_back(
          {dated.age, follows_own ? std::max(dated.time, flights_.back().time) : dated.time});
      prior_ += is_prior ? 1 : 0;
    }
  }
  for (std::size_t i = 0; prior_ < flights_.size() && i < prior_; ++i) {
    flights_[i].time = std::min(flights_[i].time, flights_[prior_].time);
  }
}

std::optional<FlightDates::Dated> FlightDates::first() const {
  return flights_.empty() ? std::nullopt : std::optional(flights_.front());
}

std::optional<std::uint32_t> FlightDates::age_at(std::int64_t time) const {
  constexpr double kEarlierRate = 1.5;
  // Only the first flights give the rate, so that later ones seldom move a record.
  constexpr std::size_t kMostForRate = 256;
  if (flights_.empty()) {
    return std::nullopt;
  }
  const auto next = std::ranges::lower_bound(flights_, time, {}, &Dated::time);
  if (next == flights_.end()) {
    return flights_.back().age;
  }
  const auto ahead = static_cast<double>(next->time - time);
  if (next != flights_.begin()) {
    const Dated& before = *std::prev(next);
    const double share = ahead / static_cast<double>(next->time - before.time);
    return next->age -
           static_cast<std::uint32_t>(std::max(std::ceil(share * (next->age - before.age)), 1.0));
  }
  if (next->age == 1 || ahead == 0) {
    return next->age - 1;
  }
  const auto interval = mean_interval(
      std::span(flights_).first(std::bit_floor(std::min(flights_.size(), kMostForRate))));
  if (!interval) {
    return std::nullopt;
  }
  return static_cast<std::uint32_t>(
      std::max(next->age - 1 - std::floor(kEarlierRate * ahead / *interval), 0.0));
}

std::pair<std::uint32_t, std::optional<std::uint32_t>> FlightDates::ages_around(
    std::int64_t start, std::int64_t end) const {
  const auto from = std::ranges::lower_bound(flights_, start, {}, &Dated::time);
  const auto next = std::ranges::lower_bound(flights_, end, {}, &Dated::time);
  return {from == flights_.begin() ? 0 : std::prev(from)->age,
          next == flights_.end() ? std::nullopt : std::optional(next->age)};
}

std::optional<std::int64_t> FlightDates::time_at(std::uint32_t age) const {
  const auto next = std::ranges::upper_bound(flights_, age, {}, &Dated::age);
  if (next == flights_.begin()) {
    return std::nullopt;
  }
  const Dated& before = *std::prev(next);
  if (before.age == age || next == flights_.end()) {
    return before.age == age ? std::optional(before.time) : std::nullopt;
  }
  return before.time + (next->time - before.time) / (next->age - before.age) * (age - before.age);
}

std::optional<double> FlightDates::seconds_per_flight() const {
  constexpr std::int64_t kRecent = std::int64_t{90} * 86'400;
  constexpr std::uint32_t kLeastRecentFlights = 10;
  const std::span own = std::span(flights_).subspan(prior_);
  const std::optional<double> overall = mean_interval(own);
  if (!overall) {
    return std::nullopt;
  }
  const auto start = std::ranges::upper_bound(own, own.back().time - kRecent, {}, &Dated::time);
  if (start == own.begin() || own.back().age - start->age < kLeastRecentFlights) {
    return overall;
  }
  const double recent = static_cast<double>(kRecent) / (own.back().age - start->age);
  return std::min(*overall, recent);
}

}  // namespace fleettwin
