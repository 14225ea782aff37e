#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "fleettwin/v1/mission.pb.h"
#include "models/loads/usage.h"
#include "server/twin/definition/field.h"

namespace fleettwin {

/// In seconds.
inline constexpr std::int64_t kOneDay = 86'400;

struct FleetModel;

/// An amount of flying.
struct Flying {
  Flying& operator+=(const Flying& more) {
    flights += more.flights;
    hours += more.hours;
    landings += more.landings;
    return *this;
  }

  double flights = 0;
  double hours = 0;
  double landings = 0;
};

/// One of a definition's missions, summed for each control point.
struct Mission {
  /// So much flying of it, as equal flights. Loads in the air go by the hours, and
  /// ground-air-ground cycles by the landings.
  LoadTotals loads_of(const Flying& flown, std::size_t point) const;

  /// The flights and the landings that so many hours usually have.
  Flying in_hours(double hours) const {
    return {spectrum.flights * hours / spectrum.hours, hours,
            spectrum.landings * hours / spectrum.hours};
  }

  struct PointLoads {
    /// Of the whole spectrum, as one flight.
    LoadTotals airborne;
    /// Of one landing. Absent without a stress on the ground.
    std::optional<LoadTotals> landing;
    bool grows_by_loads = true;
  };

  std::string name;
  /// What its cycles stand for.
  Flying spectrum;
  /// For each of the fleet's channels.
  std::vector<std::vector<Cycle>> cycles;
  std::vector<PointLoads> points;
};

/// Missions with their shares of the hours, which add up to one. It refers into a FleetModel.
struct MissionMix {
  /// Throws an Error that names `field`. With no shares given, it has none.
  MissionMix(const google::protobuf::RepeatedPtrField<v1::MissionShare>& given,
             const FleetModel& model, const Field& field);

  double flight_hours() const;

  std::vector<std::pair<const Mission*, double>> shares;
};

/// Flights that show what a way of flying is like.
struct UsageSample {
  static UsageSample of(const Mission& mission, const Flying& flown);
  static UsageSample of(const MissionMix& mix);

  /// Adds its flights to these.
  UsageSample& operator+=(const UsageSample& more);

  bool has(std::size_t point) const { return point < loads.size() && loads[point].flights > 0; }

  /// The mean duration of a flight, or NaN.
  double flight_hours() const { return timed_flights > 0 ? hours / timed_flights : NAN; }

  bool operator==(const UsageSample&) const = default;

  /// One for each control point, or none.
  std::vector<LoadTotals> loads;
  double hours = 0;
  double timed_flights = 0;
};

/// A definition's UsageAssumptions, with their defaults.
struct UsageAssumptions {
  /// A time as the logbooks' clocks show it. Midnight UTC stands for a day, and stays as it is.
  std::int64_t local_time(std::int64_t seconds) const {
    return seconds % kOneDay == 0 ? seconds : seconds + utc_offset;
  }

  std::optional<UsageSample> baseline;
  double unknown_severity_sd = 0.3;
  double stated_severity_sd = 0.2;
  std::int64_t utc_offset = 0;
};

/// Both need the model's control points and channels, and the second its missions. They throw an
/// Error that names the field at fault.
std::vector<Mission> build_missions(const FleetModel& model);
UsageAssumptions build_usage_assumptions(const FleetModel& model);

}  // namespace fleettwin
