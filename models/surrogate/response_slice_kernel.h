#pragma once

#include <array>
#include <span>

namespace fleettwin {

/// Each particle's own Chebyshev series in two variables.
struct Surface {
  /// Columns end to end, with the first variable's order changing fastest.
  std::span<const double> coefficients;
  std::array<std::size_t, 2> counts;
};

/// (value − centre) × scale, held to [−1, 1].
struct Coordinate {
  std::span<const double> values;
  double centre = 0;
  double scale = 1;
};

/// Writes mean + score × sd.
void evaluate_surfaces(const Surface& mean, const Surface& sd, const Coordinate& first,
                       const Coordinate& second, std::span<const double> scores,
                       std::span<double> values);

}  // namespace fleettwin
