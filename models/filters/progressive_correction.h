#pragma once

#include <functional>
#include <vector>

#include "models/inference/evidence.h"

namespace fleettwin {

/// Each particle's log likelihood of something that depends only on its current state.
using StateLikelihood =
    std::function<std::vector<double>(const Columns& parameters, const Columns& state)>;

/// Progressive correction (Musso, Oudjane and Le Gland 2001): reweights by powers of the likelihood
/// that each keep half the effective sample size. Between them it resamples, and moves scores and
/// state by Gaussian::smooth with at least this `bandwidth`. Unlike temper() it replays nothing,
/// and is exact only for Gaussian particles. Returns false if the stages ran out.
bool correct_progressively(const DamageModel& model, const StateLikelihood& likelihood,
                           double bandwidth, Particles& particles, RandomStream& random);

}  // namespace fleettwin
