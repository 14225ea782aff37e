#pragma once

// The simulated fleet that the benchmarks of the service fly. It is named "trial".

#include <chrono>
#include <string>
#include <vector>

#include "client/library/client.h"
#include "server/twin/definition/fleet_model.h"

namespace fleettwin {

class Workload {
 public:
  /// Each control point is a panel with default settings, and a gain of its own.
  Workload(int tails, int control_points, std::size_t cycles, std::uint32_t particles = 2000);

  const v1::FleetDefinition& definition() const { return definition_; }
  const FleetModel& model() const { return model_; }
  static std::string name_of(int tail) { return "T" + std::to_string(tail); }

  /// Varied cycles with two decimals, as a recorder gives them. A thousand flights of 500 use about
  /// half a life.
  v1::Flight flight(int tail, std::uint32_t number) const;
  /// An hour of raw samples, one a second, from the ground to the ground. No two are the same.
  v1::Flight sampled_flight(int tail, std::uint32_t number) const;
  /// At every control point, of a true crack that is drawn from a fleet with a correlation of 0.8.
  std::vector<v1::Inspection> inspections(int tail, std::uint32_t after_flight) const;

 private:
  v1::FleetDefinition definition_;
  FleetModel model_;
  std::vector<v1::Flight> flights_;
  std::vector<v1::Samples> samples_;
  /// Of all those flights, for each control point.
  std::vector<LoadTotals> totals_;
};

class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace fleettwin
