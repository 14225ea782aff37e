#include "models/damage/crack/random_walk.h"

#include <algorithm>
#include <cmath>

namespace fleettwin {

std::vector<double> RandomWalk::advance(std::span<double> offsets, std::span<const double> flights,
                                        std::span<const double>& noise) const {
  std::vector<double> means(offsets.begin(), offsets.end());
  if (score_count() == 0) {
    return means;
  }
  const std::size_t rows = offsets.size();
  for (std::size_t i = 0; i < rows; ++i) {
    const double n = std::max(flights[i], 1.0);
    const double change = sd * std::sqrt(n) * noise[i];
    means[i] += change * (n + 1) / (2 * n) + sd * std::sqrt((n - 1 / n) / 12) * noise[rows + i];
    offsets[i] += change;
  }
  noise = noise.subspan(2 * rows);
  return means;
}

}  // namespace fleettwin
