#include "models/screening/logbook_checks.h"

#include <algorithm>
#include <bitset>
#include <unordered_map>

namespace fleettwin {
namespace {

constexpr std::int64_t kDay = 86'400;
constexpr std::size_t kRepeatLookBack = 1024;
// Independent durations rise this many times in a row once in 8! = 40,320 tries.
constexpr std::size_t kRunningTotalFlights = 8;
constexpr float kShortestFlightHours = 0.2F;
constexpr std::size_t kDateNeighbours = 4;
static_assert(std::max(kRunningTotalFlights, kDateNeighbours) <= kLogbookLookAhead);

bool is_running_total(const FlightProfiles& flights, std::size_t place) {
  const auto rises_at = [&](std::size_t at) {
    return at > 0 && at < flights.size() &&
           flights[at].hours >= flights[at - 1].hours + kShortestFlightHours;
  };
  std::size_t run = 1;
  for (std::size_t at = place; run < kRunningTotalFlights && rises_at(at); --at) {
    ++run;
  }
  for (std::size_t at = place + 1; run < kRunningTotalFlights && rises_at(at); ++at) {
    ++run;
  }
  return run == kRunningTotalFlights;
}

// What a clock shows when it has not been set, in Unix's and in GPS's time, or no aircraft flew.
bool is_unset_clock(std::int64_t start) {
  constexpr std::int64_t kGpsEpoch = 315'964'800;
  constexpr std::int64_t kYear1904 = -2'082'844'800;
  return start < kYear1904 || (start >= 0 && start < kDay) ||
         (start >= kGpsEpoch && start < kGpsEpoch + kDay);
}

// Out of order with several of its neighbours, or a year away from most of them, or from all that
// follow, while those are close together.
bool disagrees_with_neighbours(const FlightProfiles& flights, std::size_t place) {
  const std::int64_t start = flights[place].start;
  std::size_t dated = 0;
  std::size_t out_of_order = 0;
  std::size_t far_count = 0;
  std::int64_t earliest_far = INT64_MAX;
  std::int64_t latest_far = INT64_MIN;
  const std::size_t end = std::min(place + kDateNeighbours + 1, flights.size());
  for (std::size_t at = place - std::min(place, kDateNeighbours); at < end; ++at) {
    const std::int64_t other = flights[at].start;
    if (at == place || !flights[at].is_dated() || is_unset_clock(other)) {
      continue;
    }
    ++dated;
    out_of_order += (at < place ? other - start : start - other) > kDay ? 1 : 0;
    if (std::abs(other - start) > kNearlyAYear) {
      ++far_count;
      earliest_far = std::min(earliest_far, other);
      latest_far = std::max(latest_far, other);
    }
  }
  const bool is_apart = 3 * far_count >= 2 * dated || earliest_far > start;
  return out_of_order >= 2 ||
         (far_count >= kDateNeighbours && is_apart && latest_far - earliest_far < 120 * kDay);
}

// A calendar that runs on smoothly past today is a simulation's. One that leaps there is wrong,
// and stays so.
bool leaps_into_future(const FlightProfiles& flights, std::size_t place) {
  const auto ahead = [](const FlightEntry& flight) { return flight.start - flight.stored; };
  const FlightEntry& flight = flights[place];
  if (ahead(flight) <= 2 * kDay) {
    return false;
  }
  if (place == 0 || !flights[place - 1].is_dated()) {
    return ahead(flight) > 365 * kDay;
  }
  const FlightEntry& before = flights[place - 1];
  if (before.failed.has(Check::kDate)) {
    return ahead(before) > 2 * kDay && flight.start >= before.start;
  }
  return flight.start - before.start > 90 * kDay;
}

// As under a clock that has stopped.
bool overfills_day(const FlightProfiles& flights, std::size_t place,
                   const ScreeningOptions& options) {
  constexpr std::size_t kMostFlightsInDay = 128;
  double hours = 0;
  for (std::size_t back = 1; back <= std::min(place, kMostFlightsInDay); ++back) {
    const FlightEntry& earlier = flights[place - back];
    if (!earlier.is_dated() || std::abs(flights[place].start - earlier.start) >= kDay) {
      break;
    }
    hours += are_possible_hours(earlier.hours, options) ? earlier.hours : 0;
  }
  return hours > std::max(options.longest_flight_hours, 24.0);
}

void find_repeats(const FlightProfiles& flights, std::size_t first,
                  const std::function<FlightEntry&(std::size_t)>& entry_at) {
  constexpr std::size_t kNowhere = SIZE_MAX;
  constexpr std::size_t kFilterBits = 4096;
  std::unordered_map<std::uint64_t, std::size_t> last_places;
  std::bitset<kFilterBits> may_be_wanted;
  for (std::size_t place = first; place < flights.size(); ++place) {
    entry_at(place).repeats_flight = 0;
    if (const std::uint64_t digest = flights[place].digest; digest != 0) {
      last_places[digest] = kNowhere;
      may_be_wanted.set(digest % kFilterBits);
    }
  }
  const std::size_t end = last_places.empty() ? 0 : flights.size();
  for (std::size_t place = first - std::min(first, kRepeatLookBack); place < end; ++place) {
    const std::uint64_t digest = flights[place].digest;
    const auto last =
        may_be_wanted[digest % kFilterBits] ? last_places.find(digest) : last_places.end();
    if (last == last_places.end()) {
      continue;
    }
    if (place >= first && last->second != kNowhere && place - last->second <= kRepeatLookBack) {
      const FlightEntry& earlier = flights[last->second];
      entry_at(place).repeats_flight =
          earlier.repeats_flight != 0 ? earlier.repeats_flight : earlier.number;
    }
    last->second = place;
  }
}

}  // namespace

void check_logbook(const FlightProfiles& flights, std::size_t first,
                   const ScreeningOptions& options,
                   const std::function<FlightEntry&(std::size_t)>& entry_at) {
  find_repeats(flights, first, entry_at);
  for (std::size_t place = first; place < flights.size(); ++place) {
    FlightEntry& flight = entry_at(place);
    flight.failed = {};
    if (!std::isnan(flight.hours) &&
        (!are_possible_hours(flight.hours, options) || is_running_total(flights, place))) {
      flight.failed.add(Check::kHours);
    }
    if (flight.is_dated() &&
        (is_unset_clock(flight.start) || disagrees_with_neighbours(flights, place) ||
         leaps_into_future(flights, place) || overfills_day(flights, place, options))) {
      flight.failed.add(Check::kDate);
    }
    if (flight.repeats_flight != 0 &&
        std::ranges::any_of(flights.channels(place), &ChannelProfile::is_raw)) {
      flight.failed.add(Check::kRepeated);
    }
  }
}

}  // namespace fleettwin
