#pragma once

// The example fleets that have sensors, without a server.

#include <string>
#include <vector>

#include "fleettwin/v1/definition.pb.h"
#include "models/inference/evidence.h"
#include "models/prognosis/forecast.h"

namespace fleettwin {

/// The first control point of client/examples/`folder`/fleet.toml.
v1::ControlPoint example_point(const std::string& folder);

/// One tail whose flights are all alike, and its filter.
class MonitoredTail {
 public:
  /// `model` must outlive it.
  MonitoredTail(const DamageModel& model, const std::vector<Cycle>& flight, std::size_t particles,
                std::uint64_t seed);

  /// Flights come in rising order, and a flight's signals before its size.
  void read(std::uint32_t flight, std::vector<Signal> signals);
  void measure(std::uint32_t flight, double size, double sd);

  /// From the evidence so far.
  Forecast forecast(std::uint32_t flight) const;
  /// The mean of one of the model's named parameters now.
  double mean_of(const std::string& parameter) const;

  const Belief& belief() const { return belief_; }
  const Usage& usage() const { return usage_; }

 private:
  FlightInterval until(std::uint32_t flight) const;

  const DamageModel* model_;
  Usage usage_;
  StreamKey key_;
  Belief belief_;
  std::uint32_t flown_ = 0;
};

}  // namespace fleettwin
