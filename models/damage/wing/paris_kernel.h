#pragma once

#include <span>

namespace fleettwin {

/// One step of Paris's law for columns of cracks.
struct ParisStep {
  std::span<const double> sizes;
  /// ΔK is the product of these two and √size.
  std::span<const double> stress_ranges;
  std::span<const double> factors;
  /// The growth is cycles × 10^log10_rate × ΔK^exponent.
  std::span<const double> log10_rates;
  std::span<const double> exponents;
  double cycles = 1;
};

/// A range that is not positive does nothing. Sizes stop at 1e30.
void grow_by_paris(const ParisStep& step, std::span<double> sizes);

}  // namespace fleettwin
