#pragma once

#include <functional>

#include "models/screening/flight_profiles.h"

namespace fleettwin {

/// The checks of one flight read no more than this many of the flights after it.
inline constexpr std::size_t kLogbookLookAhead = 8;

/// Whether one flight can have lasted so long. NaN cannot.
inline bool are_possible_hours(double hours, const ScreeningOptions& options) {
  return hours > 0 && hours <= options.longest_flight_hours;
}

/// The time between two flights' starts that lies in gaps of nearly a year or more. A gap is a
/// lay-up or a wrong year, and either would make the aircraft seem to fly seldom.
std::int64_t idle_seconds(const FlightProfiles& flights, std::int64_t from, std::int64_t until);

/// Checks the hours, dates and digests of the flights from place `first` on against those of their
/// neighbours. It sets `failed` and `repeats_flight` of each entry, which `entry_at` gives for
/// writing.
void check_logbook(const FlightProfiles& flights, std::size_t first,
                   const ScreeningOptions& options,
                   const std::function<FlightEntry&(std::size_t)>& entry_at);

}  // namespace fleettwin
