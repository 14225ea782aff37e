#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "fleettwin/v1/loads.pb.h"
#include "models/loads/usage.h"
#include "server/twin/definition/fleet_model.h"

namespace fleettwin {

/// Of a channel in its stored form.
std::vector<Cycle> cycles_of(const v1::Channel& channel);

/// How long flights lasted and when they were flown, as far as they say.
struct FlightTimes {
  struct Dated {
    std::uint32_t flight = 0;
    std::int64_t seconds = 0;
  };

  double hours = 0;
  double timed_flights = 0;
  std::optional<Dated> first;
  std::optional<Dated> last;

  /// `later` must follow these flights.
  FlightTimes& operator+=(const FlightTimes& later);
};

/// For each control point, what its model carries from one flight to the next.
using Carryovers = std::vector<std::span<const double>>;

/// What the twins keep of some flights.
struct FlightTotals {
  /// One for each control point. Empty stands for no flights.
  std::vector<LoadTotals> loads;
  FlightTimes times;
  std::uint32_t last_flight = 0;

  /// Of one flight in its stored form. `carryovers` are what the flight before left, if any.
  static FlightTotals of(const v1::Flight& flight, const FleetModel& model,
                         const Carryovers& carryovers = {});

  /// What these flights leave to the next. It refers into them.
  Carryovers carryovers() const;

  /// `later` must follow these flights.
  FlightTotals& operator+=(const FlightTotals& later);
};

}  // namespace fleettwin
