#pragma once

#include <span>

#include "models/inference/evidence.h"

namespace fleettwin {

// What every filter records in the Diagnosis of a belief's last step.

/// Records the predictive distribution of the finding. Call it before reweighting.
void record_forecast(const DamageModel& model, const Columns& parameters, Belief& belief);

/// Records the posterior moments of the named parameters. Call it after reweighting.
void record_parameters(const DamageModel& model, Belief& belief);

/// Whether a posterior agrees with the finding that it has just assimilated.
enum class Fit : std::uint8_t { kExplained, kCrackIsLonger, kCrackIsShorter };

/// A measurement is unexplained if the posterior mean is more than four of its sds away, or two
/// below a surprisingly long one. An unsized crack is, if the posterior has none to find. A crack
/// that is too long in one size and too short in another counts as too long.
Fit check_fit(const FilterStep& step, const Columns& sizes, std::span<const double> weights);

}  // namespace fleettwin
