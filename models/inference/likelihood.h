#pragma once

#include <span>
#include <vector>

#include "models/inference/replay.h"

namespace fleettwin {

// Log likelihoods, one for each particle, up to a constant. With a the main size:
//
//     nothing found    ln(1 − P(report | a))
//     found, unsized   ln P(report | a)
//     measured         ln POD(a) − Σ (yⱼ − aⱼ)² / 2σⱼ²,  over the measured sizes j
//
// A report may be a false call, but a measured crack never is.

/// Of a finding. `sizes` has a column for each of the model's measurable sizes, or for the first
/// few: measurements of the others are then left out.
std::vector<double> log_likelihood(const Observation& observation, const Columns& sizes);

/// Of some sensors' values, whose errors are independent and have Student's distribution.
std::vector<double> log_likelihood(const SensorCapability& sensors,
                                   std::span<const SensorValue> values, const Columns& parameters,
                                   const Columns& state);

/// Of the assimilated steps in [first, last): their findings, and surviving up to each.
std::vector<double> log_likelihood(std::span<const FilterStep> steps, const Replay& paths,
                                   std::size_t first = 0, std::size_t last = std::dynamic_extent);

}  // namespace fleettwin
