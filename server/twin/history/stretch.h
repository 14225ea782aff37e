#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "fleettwin/v1/service_history.pb.h"

namespace fleettwin {

/// What a tail's prior service and logbook say.
struct ServiceRecords {
  bool empty() const { return prior.periods().empty() && logbook.empty(); }

  v1::PriorService prior;
  /// In order of date.
  std::vector<v1::LogbookEntry> logbook;
};

/// Consecutive flights of one tail that are known from one record.
struct Stretch {
  enum class Source : std::uint8_t {
    /// A recorded flight, or missing ones.
    kNumbered,
    kPrior,
    kLogbook,
    /// Hours that only a record's airframe hours tell of.
    kUnrecorded,
  };

  static constexpr std::int64_t kUndated = INT64_MIN;

  Source source = Source::kNumbered;
  std::uint32_t flights = 1;
  /// NaN if unknown.
  double hours = NAN;
  /// When its first and its last flight began, in seconds by the logbooks' clocks.
  std::int64_t first_time = kUndated;
  std::int64_t last_time = kUndated;
  /// How many of its flights have numbers. A logbook's take those that no recorded flight has.
  std::uint32_t numbers = 0;
  const v1::ServicePeriod* period = nullptr;
  const v1::LogbookEntry* entry = nullptr;

  /// At its end: the flights since new, the last flight number and the airframe hours.
  std::uint32_t age = 0;
  std::uint32_t number = 0;
  double airframe_hours = 0;

  std::uint32_t age_before() const { return age - flights; }
};

}  // namespace fleettwin
