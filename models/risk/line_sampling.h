#pragma once

#include <span>

#include "models/risk/failure_times.h"

namespace fleettwin {

/// The factor that corrects FailureTimes' exponential fit to the true density of a target's times,
/// at the middle of a window.
///
/// A fit smooths over whatever is narrower than its window, and a growth table's rows put steps in
/// the density. Each draw in the window is therefore moved along one direction of the scores until
/// it fails at the middle exactly, as in line sampling (Koutsourelakis et al. 2004). `batches` are
/// one for each group, with their scores.
Jackknife line_sampling_correction(const RareEventProblem& problem, std::size_t target,
                                   std::span<const Batch> batches,
                                   const FailureTimes::Window& window);

}  // namespace fleettwin
