#include "models/damage/delamination/failure_strain.h"

#include <algorithm>
#include <cmath>

#include "models/probability/gaussian.h"

namespace fleettwin {

FailureStrain FailureStrain::fit(std::span<const double> sizes, std::span<const double> strains) {
  Columns tests(sizes.size(), 2);
  std::ranges::transform(sizes, tests[0].begin(), [](double size) { return std::log1p(size); });
  std::ranges::transform(strains, tests[1].begin(), [](double strain) { return std::abs(strain); });
  const auto [mean, covariance] = Gaussian::of(tests);
  const double slope = covariance[0][1] / covariance[0][0];
  const double unexplained = std::max(covariance[1][1] - slope * covariance[0][1], 0.0);
  const auto count = static_cast<double>(sizes.size());
  return {slope, mean[1] - slope * mean[0], std::sqrt(unexplained * (count + 2) / (count - 2))};
}

}  // namespace fleettwin
