#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace fleettwin {

/// A parameter that takes a Gaussian step before every flight.
struct RandomWalk {
  /// Of one step. Zero keeps the parameter where it is.
  double sd = 0;

  /// How many scores each particle needs for one call of advance().
  std::size_t score_count() const { return sd > 0 ? 2 : 0; }

  /// Moves each offset on by its number of flights, and returns its mean over them. The end and
  /// the mean have their exact joint distribution. The scores are taken off the front of `noise`.
  std::vector<double> advance(std::span<double> offsets, std::span<const double> flights,
                              std::span<const double>& noise) const;
};

}  // namespace fleettwin
