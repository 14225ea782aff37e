#pragma once

#include "models/risk/rare_event.h"

namespace fleettwin {

struct SubsetOptions {
  /// One in this many histories seeds the next level. 4 to 10 is near optimal.
  std::size_t chain_length = 5;
  /// A multiple of the chain length.
  std::size_t samples_per_level = 1000;
};

/// Subset simulation (Au and Beck 2001) as Chiachío et al. (2017) apply it to prognosis: a small
/// probability is a product of larger conditional ones, each estimated from the offspring of the
/// histories that came nearest to failing.
///
/// Their algorithm splits states. Here a sample is a whole history, so that probabilities are those
/// of first passage, and offspring come from Metropolis moves of all its scores (Papaioannou et al.
/// 2015), so that fixed parameters are explored too. Weights are first tempered in.
Sampler make_subset_sampler(const RareEventProblem& problem, const SubsetOptions& options = {});

}  // namespace fleettwin
