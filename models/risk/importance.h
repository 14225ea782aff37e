#pragma once

#include "models/risk/rare_event.h"

namespace fleettwin {

/// Adaptive importance sampling from a mixture of unit Gaussians.
///
/// A pilot run approaches each target's earliest failures by a decade of probability at a time.
/// Wherever its draws so far are too few, it adds a Gaussian at their weighted mean, as the
/// cross-entropy method does (Rubinstein and Kroese 2004). Probes along every axis look for ways of
/// failing that it would otherwise miss. Batches are then drawn afresh and weighted against the
/// whole mixture (Veach and Guibas 1995), so the pilot affects their variance and not their mean.
Sampler make_importance_sampler(const RareEventProblem& problem, RandomStream random);

}  // namespace fleettwin
