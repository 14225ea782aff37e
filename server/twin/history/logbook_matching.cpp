#include "server/twin/history/logbook_matching.h"

#include <algorithm>
#include <bit>

#include "server/twin/facts/place.h"

namespace fleettwin {
namespace {

// A logbook may count from engine start to stop, where a recorder counts the time in the air.
constexpr double kMostTaxiHours = 0.3;
// Of one flight, from rounding to tenths and from taxiing for longer than usual.
constexpr double kLoggingError = 0.15;

struct EntryBalance {
  std::int64_t first_day() const {
    return (entry->has_start_date() ? entry->start_date() : entry->date()).seconds();
  }
  std::int64_t last_day() const { return entry->date().seconds(); }

  // Ascends from the best: the least that holds the flight, and then the most that does not.
  std::pair<bool, double> misfit(double flight_hours) const {
    const bool is_too_short = hours < 0.9 * flight_hours;
    return {is_too_short, is_too_short ? -hours : hours};
  }

  const v1::LogbookEntry* entry;
  double hours;
  std::uint32_t matches = 0;
  Stretch* last_match = nullptr;
};

void take_off_recorded(std::span<Stretch> recorded, std::span<EntryBalance> balances) {
  std::int64_t longest = 0;
  for (const EntryBalance& balance : balances) {
    longest = std::max(longest, balance.last_day() - balance.first_day());
  }
  for (Stretch& flight : recorded) {
    if (flight.first_time == Stretch::kUndated || std::isnan(flight.hours)) {
      continue;
    }
    const std::int64_t day = start_of_day(flight.first_time);
    EntryBalance* best = nullptr;
    for (auto each = std::ranges::lower_bound(balances, day, {}, &EntryBalance::last_day);
         each != balances.end() && each->last_day() <= day + longest; ++each) {
      if (each->first_day() <= day &&
          (best == nullptr || each->misfit(flight.hours) < best->misfit(flight.hours))) {
        best = &*each;
      }
    }
    if (best != nullptr) {
      best->hours -= flight.hours;
      ++best->matches;
      best->last_match = &flight;
    }
  }
}

// What this logbook usually adds to a recorded flight. It is the lower median over the first
// entries alone, so that later ones seldom change it.
double usual_taxi_hours(std::span<const EntryBalance> balances) {
  constexpr std::size_t kMostEntries = 256;
  std::vector<double> added;
  for (const EntryBalance& balance : balances) {
    if (balance.matches > 0 && added.size() < kMostEntries) {
      added.push_back(std::max(balance.hours / balance.matches, 0.0));
    }
  }
  added.resize(std::bit_floor(added.size()));
  std::ranges::sort(added);
  return added.empty() ? 0 : added[(added.size() - 1) / 2];
}

bool is_all_recorded(const EntryBalance& balance, double taxi_hours) {
  const double matches = balance.matches;
  const double on_ground =
      std::min(kMostTaxiHours * matches, taxi_hours * matches + kLoggingError * std::sqrt(matches));
  constexpr double kRoundingHours = 1e-6;
  return balance.matches > 0 &&
         balance.hours <=
             kRoundingHours + (balance.entry->flights() > balance.matches ? 0 : on_ground);
}

std::uint32_t flights_left(const EntryBalance& balance, const FleetModel& model,
                           double flight_hours) {
  const v1::LogbookEntry& entry = *balance.entry;
  const auto less_matches = [&](std::uint32_t stated) {
    return std::max(stated, balance.matches + 1) - balance.matches;
  };
  if (entry.has_flights()) {
    return less_matches(entry.flights());
  }
  if (!entry.mission().empty()) {
    flight_hours = 1 / model.find_mission(entry.mission(), Field("mission")).in_hours(1).flights;
  }
  return std::min(flights_in(balance.hours, flight_hours),
                  entry.has_landings() ? less_matches(entry.landings()) : UINT32_MAX);
}

}  // namespace

std::uint32_t flights_in(double hours, double flight_hours) {
  constexpr double kMostFlightsOfStretch = 1e7;
  return static_cast<std::uint32_t>(std::clamp(
      std::round(hours / (flight_hours > 0 ? flight_hours : 1)), 1.0, kMostFlightsOfStretch));
}

std::vector<Stretch> unrecorded_in_logbook(std::span<const v1::LogbookEntry> logbook,
                                           const FleetModel& model, double flight_hours,
                                           std::span<Stretch> recorded) {
  std::vector<EntryBalance> balances;
  for (const v1::LogbookEntry& entry : logbook) {
    balances.push_back({&entry, entry.hours()});
  }
  take_off_recorded(balances.empty() ? std::span<Stretch>() : recorded, balances);

  const double taxi_hours = usual_taxi_hours(balances);
  std::vector<Stretch> stretches;
  for (const EntryBalance& balance : balances) {
    if (is_all_recorded(balance, taxi_hours)) {
      balance.last_match->hours += std::max(balance.hours, 0.0);
      continue;
    }
    stretches.push_back({.source = Stretch::Source::kLogbook,
                         .flights = flights_left(balance, model, flight_hours),
                         .hours = balance.hours,
                         .first_time = balance.first_day(),
                         .last_time = balance.last_day(),
                         .entry = balance.entry});
  }
  return stretches;
}

}  // namespace fleettwin
