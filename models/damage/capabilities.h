#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "models/damage/sensor.h"
#include "models/loads/usage.h"
#include "models/probability/columns.h"
#include "models/probability/random_stream.h"

// What a DamageModel may offer beyond its core. Arguments are as there.

namespace fleettwin {

/// What was done to a damaged part. The numbers enter the digests that name snapshots.
enum class Renewal : std::uint8_t { kNone = 0, kRepair = 1, kReplacement = 2 };

/// The part can be repaired or replaced.
class RenewalCapability {
 public:
  /// The noise scores that renew() reads for each particle.
  virtual std::size_t renewal_noise_count() const = 0;
  /// Draws the damage afresh. The parameters stay, and with them what has been learned.
  virtual void renew(Renewal renewal, std::span<const double> noise, Columns& state) const = 0;

 protected:
  ~RenewalCapability() = default;
};

/// A flight's peak load can break the part before the damage reaches its limit.
class FractureCapability {
 public:
  /// Flights until each particle's cumulative hazard of fracture, H = −ln P(no fracture), reaches
  /// its entry in `hazard_limits`, or until flights_to_limit() if that is sooner. With standard
  /// exponential limits these are lives, by inverse transform sampling.
  virtual std::vector<double> flights_to_fracture(const Columns& parameters, const Columns& state,
                                                  const Usage& usage, std::span<const double> noise,
                                                  std::vector<double> hazard_limits) const = 0;

 protected:
  ~FractureCapability() = default;
};

/// Sensors monitor the damage between inspections.
class SensorCapability {
 public:
  virtual std::span<const Sensor> sensor_list() const = 0;
  /// The value of one sensor if it had no noise.
  virtual std::vector<double> sense(std::size_t sensor, const Columns& parameters,
                                    const Columns& state) const = 0;
  /// As propagate_at_random(), up to an observation. It also advances whatever only sense() reads.
  virtual std::vector<double> propagate_to_observation(const Columns& parameters,
                                                       const FlightInterval& interval,
                                                       RandomStream& random,
                                                       Columns& state) const = 0;

 protected:
  ~SensorCapability() = default;
};

/// The model holds for a limited range of loads, and fits a time series model to a usage.
class LoadModelCapability {
 public:
  virtual bool is_outside_range(const LoadTotals& totals) const = 0;
  virtual std::vector<LoadStatistic> load_statistics(const Usage& usage) const = 0;

 protected:
  ~LoadModelCapability() = default;
};

/// Each is null if the model lacks it, and otherwise lives as long as the model.
struct Capabilities {
  const RenewalCapability* renewal = nullptr;
  const FractureCapability* fracture = nullptr;
  const SensorCapability* sensors = nullptr;
  const LoadModelCapability* load_model = nullptr;
};

}  // namespace fleettwin
