#pragma once

#include <functional>

#include "models/damage/damage_model.h"
#include "models/probability/columns.h"

namespace fleettwin {

/// Maps each row of scores to a row of predicted quantities, such as sizes.
using Predictor = std::function<Columns(const Columns& scores)>;

/// The Jacobian of the predictions (rows) in the scores (columns), by forward differences,
/// averaged over the rows of `points`.
Columns mean_slopes(const Predictor& predict, const Columns& points,
                    double step = Numerics().slope_step);

}  // namespace fleettwin
