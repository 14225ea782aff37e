#pragma once

#include "models/damage/kalman_equations.h"
#include "models/filters/filter.h"

namespace fleettwin {

/// An OnlineFilter in closed form. Its particles' states are draws from the Kalman filter's
/// Gaussian, and their weights stay equal. So it has no likelihood of the scores to share with
/// other tails, and cannot take a finding that has no size.
std::shared_ptr<const Filter> make_kalman_filter(std::shared_ptr<const DamageModel> model,
                                                 std::unique_ptr<const KalmanEquations> equations);

}  // namespace fleettwin
