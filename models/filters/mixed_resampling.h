#pragma once

#include <span>

#include "models/probability/columns.h"
#include "models/probability/random_stream.h"

namespace fleettwin {

/// What a column of particles holds. A seed of noise has no neighbours, so it is only ever copied.
enum class Variable : std::uint8_t { kContinuous, kDiscrete, kSeed };

/// Resamples particles that have discrete and continuous variables (Li et al. 2017).
///
/// All columns are first resampled together. Each continuous one is then drawn anew from its own
/// kernel density estimate, and the new values take the ranks of the old. That separates the
/// duplicates, and keeps the dependence among all variables. `weights` sum to one.
Columns resample_mixed(const Columns& particles, std::span<const Variable> variables,
                       std::span<const double> weights, RandomStream& random);

/// Keeping ranks leaves a particle's duplicates next to each other in every column, so a few
/// inspections would leave few distinct particles. This spreads them with Gaussian::smooth, among
/// the rows that have the same discrete values. `effective_count` is the effective sample size
/// before the resampling.
void jitter_duplicates(Columns& particles, std::span<const Variable> variables,
                       double effective_count, RandomStream& random);

}  // namespace fleettwin
