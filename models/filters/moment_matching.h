#pragma once

#include "models/filters/tail_posterior.h"
#include "models/inference/score_mixture.h"
#include "models/probability/gaussian.h"

namespace fleettwin {

// Gaussian approximations of particles whose paths cannot be replayed.

/// Of the scores, followed by the state.
Gaussian moments_of(const Particles& particles);

/// The Gaussian likelihood that takes the scores' prior to the particles' mean and covariance. It
/// leaves out the directions in which they differ by no more than sampling could make them.
LikelihoodMessage message_from_moments(const Particles& particles);

/// Draws new scores from prior × message. Each particle's state moves by its linear regression on
/// the scores, and keeps its residual.
Particles redraw_by_moments(const DamageModel& model, Particles particles,
                            const LikelihoodMessage& message, const ScoreMixture& prior,
                            StreamKey key);

/// The Gaussian with the particles' moments. The result refers to `model`.
TransportMap gaussian_transport(const DamageModel& model, const Particles& particles);

}  // namespace fleettwin
