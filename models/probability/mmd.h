#pragma once

#include "models/probability/columns.h"

namespace fleettwin {

/// The maximum mean discrepancy (Gretton et al. 2012) between two samples whose rows are points: 0
/// for one distribution, and at most √2. It is the root of the unbiased estimate of its square.
///
/// Each column is scaled by its pooled standard deviation, and constant ones are ignored. The
/// kernel is exp(−r² / 2d) in d such dimensions, so the result has no unit.
double maximum_mean_discrepancy(const Columns& first, const Columns& second);

}  // namespace fleettwin
