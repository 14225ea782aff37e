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

/// A gap between two flights of more than this many seconds is a lay-up or a wrong year.
inline constexpr std::int64_t kNearlyAYear = std::int64_t{330} * 86'400;

/// Checks the hours, dates and digests of the flights from place `first` on against those of their
/// neighbours. It sets `failed` and `repeats_flight` of each entry, which `entry_at` gives for
/// writing.
void check_logbook(const FlightProfiles& flights, std::size_t first,
                   const ScreeningOptions& options,
                   const std::function<FlightEntry&(std::size_t)>& entry_at);

}  // namespace fleettwin
