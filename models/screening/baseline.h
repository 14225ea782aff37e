#pragma once

#include <optional>
#include <span>
#include <vector>

#include "models/screening/flight_profiles.h"

namespace fleettwin {

/// The usual values of one measure, by statistics that most flights can be wrong without moving.
struct UsualValues {
  /// The 15%, 50% and 85% quantiles. Most faults lower a measure, so flights are compared with
  /// `high`, which holds until 85% of them are faulty.
  float low = 0;
  float median = 0;
  float high = 0;
  /// The sd, from the median difference between consecutive flights. A step does not inflate it.
  float spread = 0;

  bool operator==(const UsualValues&) const = default;
};

/// What a tail's flights, or a fleet's, are usually like. What too few flights show is absent.
struct Baseline {
  using Channel = ByMeasure<std::optional<UsualValues>>;

  /// One for each of the fleet's channels, or empty.
  std::vector<Channel> channels;
  /// Of ln hours.
  std::optional<UsualValues> hours;
  /// Of 1 for a flight whose samples repeat an earlier one's, and 0 for another.
  std::optional<UsualValues> repeats;

  bool operator==(const Baseline&) const = default;
};

/// How many of a tail's first flights make its baseline: the count rounded down to three
/// significant bits. It so changes four times while a history doubles, and costs little.
std::size_t baseline_flights(std::size_t count);

/// From those flights, without any that fail a check by themselves.
Baseline tail_baseline(const FlightProfiles& flights, const ScreeningOptions& options);

/// Each value is the median over the tails, or the higher of two. It is rounded, so that it seldom
/// changes and the fleet's flights seldom need judging again.
Baseline fleet_baseline(std::span<const Baseline* const> tails);

}  // namespace fleettwin
