#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "fleettwin/v1/life.pb.h"
#include "models/probability/weighted_sample.h"
#include "server/twin/answers/control_point_estimate.h"
#include "server/twin/answers/service_clock.h"
#include "server/twin/answers/spectrum.h"
#include "server/twin/state/tail_twin.h"

namespace fleettwin {

/// A life at one level, with its standard error.
struct SampledLife {
  double flights = 0;
  double error = 0;
};

/// Gives the life at levels below kRareLevel.
using LowQuantiles = std::function<SampledLife(double level)>;
inline constexpr double kRareLevel = 0.01;

/// A request's LifeOptions, checked, with their defaults filled in.
struct LifeQuestion {
  /// Throws an Error that names a field under "options".
  LifeQuestion(const v1::LifeOptions& options, const FleetModel& model);

  /// A tail's life at the requested levels, in every measure that its flights allow.
  google::protobuf::RepeatedPtrField<v1::LifeQuantile> describe(
      const WeightedSample& life, const ServiceClock& clock, const Usage& usage,
      const LowQuantiles& early = nullptr) const;

  /// One control point of a tail, as the question takes it.
  ControlPointEstimate estimate(const FleetState& fleet, const TailTwin& twin, std::size_t index,
                                const Interrupt& interrupt) const;

  bool by_expectation;
  std::vector<double> levels;
  double horizon;
  std::uint32_t forecast_steps;
  Spectrum spectrum;
};

}  // namespace fleettwin
