#include "server/twin/facts/flight_totals.h"

#include <algorithm>

#include "models/loads/rainflow.h"

namespace fleettwin {
namespace {

std::vector<double> stress_history(const v1::Samples& samples, const ControlPoint& point) {
  std::vector<double> stresses(samples.values().begin(), samples.values().end());
  for (double& value : stresses) {
    value = point.transfer.gain * value + point.transfer.offset;
  }
  if (point.ground) {
    for (int i = 0; i < samples.on_ground_size(); ++i) {
      stresses[i] = samples.on_ground(i) ? *point.ground : stresses[i];
    }
    stresses.insert(stresses.begin(), *point.ground);
    stresses.push_back(*point.ground);
  }
  return stresses;
}

// The ground-air-ground cycle of a counted flight.
Cycle ground_cycle(std::span<const Cycle> stresses, double ground) {
  double least = ground;
  double greatest = ground;
  for (const Cycle& cycle : stresses) {
    if (cycle.count > 0) {
      least = std::min(least, cycle.peak() - cycle.range);
      greatest = std::max(greatest, cycle.peak());
    }
  }
  const double furthest = greatest - ground >= ground - least ? greatest : least;
  return {std::abs(furthest - ground), (furthest + ground) / 2, 1};
}

// `loads` keeps the channel's own cycles for the next control point, once one has needed them.
void count_stresses(const v1::Channel& channel, const ControlPoint& point,
                    std::vector<Cycle>& loads, std::vector<Cycle>& stresses) {
  // A transfer may turn valleys into peaks, and the ground adds to them, so those come first.
  if (channel.has_samples() && point.model().description().loads.needs_cycle_order) {
    stresses = count_rainflow_by_peak(stress_history(channel.samples(), point));
    return;
  }
  if (channel.has_samples() && point.ground) {
    stresses = count_rainflow(stress_history(channel.samples(), point));
    return;
  }
  if (loads.empty()) {
    loads = cycles_of(channel);
  }
  stresses.resize(loads.size());
  std::ranges::transform(loads, stresses.begin(), point.transfer);
  if (point.ground) {
    stresses.push_back(ground_cycle(stresses, *point.ground));
  }
}

}  // namespace

std::vector<Cycle> cycles_of(const v1::Channel& channel) {
  if (channel.has_samples()) {
    const auto& values = channel.samples().values();
    return count_rainflow({values.data(), static_cast<std::size_t>(values.size())});
  }
  const v1::Cycles& given = channel.cycles();
  std::vector<Cycle> cycles(given.ranges_size());
  for (int i = 0; i < given.ranges_size(); ++i) {
    cycles[i] = {given.ranges(i), given.means(i), given.counts(i)};
  }
  return cycles;
}

FlightTimes& FlightTimes::operator+=(const FlightTimes& later) {
  hours += later.hours;
  timed_flights += later.timed_flights;
  first = first ? first : later.first;
  last = later.last ? later.last : last;
  return *this;
}

FlightTotals FlightTotals::of(const v1::Flight& flight, const FleetModel& model,
                              const Carryovers& carryovers) {
  FlightTotals totals{.loads = std::vector<LoadTotals>(model.control_points.size()),
                      .last_flight = flight.number()};
  for (const v1::Channel& channel : flight.channels()) {
    std::vector<Cycle> loads;
    std::vector<Cycle> stresses;
    for (std::size_t i = 0; i < totals.loads.size(); ++i) {
      const ControlPoint& point = model.control_points[i];
      if (point.channel != channel.name()) {
        continue;
      }
      count_stresses(channel, point, loads, stresses);
      totals.loads[i] = point.model().summarise_after(
          stresses, carryovers.empty() ? std::span<const double>() : carryovers[i]);
    }
  }
  if (flight.has_hours()) {
    totals.times.hours = flight.hours();
    totals.times.timed_flights = 1;
  }
  if (flight.has_start_time()) {
    totals.times.first = FlightTimes::Dated{flight.number(), flight.start_time().seconds()};
    totals.times.last = totals.times.first;
  }
  return totals;
}

Carryovers FlightTotals::carryovers() const {
  Carryovers all(loads.size());
  std::ranges::transform(loads, all.begin(), &LoadTotals::carryover);
  return all;
}

FlightTotals& FlightTotals::operator+=(const FlightTotals& later) {
  loads.resize(std::max(loads.size(), later.loads.size()));
  for (std::size_t i = 0; i < later.loads.size(); ++i) {
    loads[i] += later.loads[i];
  }
  times += later.times;
  last_flight = std::max(last_flight, later.last_flight);
  return *this;
}

}  // namespace fleettwin
