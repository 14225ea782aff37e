#pragma once

namespace fleettwin {

/// The quantile at `level` of one margin of a Frank (1979) copula, given that the other is `given`.
/// Both lie in [0, 1]. It is accurate for every finite `theta`: zero is independence, and large
/// magnitudes approach the diagonals.
double frank_conditional_quantile(double theta, double given, double level);

}  // namespace fleettwin
