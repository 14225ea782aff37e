#pragma once

// The example fleets that have sensors, without a server.

#include <string>
#include <vector>

#include "fleettwin/v1/definition.pb.h"
#include "models/damage/cfrp/cfrp.h"
#include "models/damage/delamination/delamination.h"
#include "models/damage/feature_crack/feature_crack.h"
#include "models/filters/filter.h"
#include "models/inference/evidence.h"
#include "models/prognosis/forecast.h"

namespace fleettwin {

/// The first control point of client/examples/`folder`/fleet.toml.
v1::ControlPoint example_point(const std::string& folder);

/// Each model in the filter that it gets in the server.
std::shared_ptr<const Filter> cfrp_filter(const CfrpOptions& options);
std::shared_ptr<const Filter> delamination_filter(const DelaminationOptions& options);
std::shared_ptr<const Filter> feature_crack_filter(const FeatureCrackOptions& options);

/// One tail whose flights are all alike, and its filter.
class MonitoredTail {
 public:
  MonitoredTail(std::shared_ptr<const Filter> filter, const std::vector<Cycle>& flight,
                std::size_t particles, std::uint64_t seed);

  /// Flights come in rising order, and a flight's reading before its size.
  void read(std::uint32_t flight, std::vector<SensorValue> sensor_values);
  void measure(std::uint32_t flight, double size, double sd);

  /// From the evidence so far.
  Forecast forecast(std::uint32_t flight) const;
  /// The mean of one of the model's named parameters now.
  double mean_of(const std::string& parameter) const;

  const Belief& belief() const { return belief_; }
  const Usage& usage() const { return usage_; }

 private:
  FlightInterval until(std::uint32_t flight) const;

  std::shared_ptr<const Filter> filter_;
  Usage usage_;
  StreamKey key_;
  Belief belief_;
  std::uint32_t flown_ = 0;
};

}  // namespace fleettwin
