#pragma once

// Lives, probabilities and bands of sizes as text.

#include <cstdint>
#include <string>

#include "client/cli/output/table.h"
#include "fleettwin/v1/life.pb.h"
#include "fleettwin/v1/risk.pb.h"
#include "fleettwin/v1/twin.pb.h"

namespace fleettwin::cli {

enum class Measure : std::uint8_t { kFlights, kCycles, kHours, kDate };

/// False under a growth curve that has no loads.
inline bool has_cycles(const v1::LifeQuantile& life) {
  return life.cycles() > 0 || life.flights() == 0;
}

/// Lives are rounded down, never up.
std::string floored(double value, int decimals);
/// The day on which the life ends, or nothing.
std::string date_of(const v1::LifeQuantile& life);
/// With ">" before a censored life, and "unknown" where the flights lack the measure.
std::string for_people(const v1::LifeQuantile& life, Measure measure);

/// "1.4e-10 ±4%", or "<2.0e-14" for a bound. Nothing if the probability is absent.
std::string for_people(const v1::Probability& probability);
/// The value or the bound, and the standard error. Nothing if absent.
std::string value_of(const v1::Probability& probability);
std::string error_of(const v1::Probability& probability);

/// Crack sizes against flights, with a column for each quantile and each other state.
Table band_table(const google::protobuf::RepeatedPtrField<v1::CrackSizeAt>& band);

}  // namespace fleettwin::cli
