#pragma once

#include "models/filters/tail_posterior.h"
#include "models/inference/score_mixture.h"
#include "models/inference/tempering.h"

namespace fleettwin {

// The posterior of a tail's whole path under a prior other than its own, by importance sampling:
//
//     proposal   q(z) ∝ prior(z) × message(z)^0.7
//     weight     w(z) = likelihood(z) / message(z)^0.7
//
// The likelihood is exact, by replay, so the message guides the draws but adds no error.

/// Draws from q and tempers w in. Reweighting the tail's own particles would degenerate when the
/// fleet's prior is much tighter than the model's.
CoupledPosterior draw_paths(const DamageModel& model, const TailPosterior& own,
                            const ScoreMixture& prior, const TemperingOptions& tempering,
                            StreamKey key, const Interrupt& interrupt);

/// Maps standard normal rows to q, weighted by w. `failure_direction` is as in Filter::transport.
/// The result refers to `model`.
TransportMap path_transport(const DamageModel& model, std::shared_ptr<const TailPosterior> own,
                            LikelihoodMessage message, ScoreMixture prior,
                            const std::function<std::vector<double>()>& failure_direction);

}  // namespace fleettwin
