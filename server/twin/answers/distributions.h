#pragma once

#include <array>
#include <span>
#include <vector>

#include "fleettwin/v1/twin.pb.h"
#include "models/inference/evidence.h"
#include "models/probability/weighted_sample.h"
#include "server/twin/definition/field.h"

namespace fleettwin {

// Between the numerical types and the API's messages.

/// The requested quantile levels, checked, or the default ones.
std::vector<double> read_levels(const google::protobuf::RepeatedField<double>& requested,
                                const Field& field);

/// Values at Diagnosis::kBandLevels.
google::protobuf::RepeatedPtrField<v1::Distribution::Quantile> describe_band(
    const std::array<double, 3>& values);
v1::Distribution describe(const WeightedSample& sample, std::span<const double> levels);
/// The main size of some particles after a flight, and the means of their changing values.
v1::CrackSizeAt describe_size_at(const DamageModel& model, std::uint32_t flight,
                                 const Columns& parameters, const Columns& state,
                                 std::span<const double> weights, std::span<const double> levels);

}  // namespace fleettwin
