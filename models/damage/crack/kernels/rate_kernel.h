#pragma once

#include <span>

namespace fleettwin {

struct Margins {
  std::span<const double> thresholds;
  std::span<const double> intensities;
  double p = 0;
  double q = 0;
};

/// Writes (1 − threshold × thresholds)^p / (1 − peak × intensities)^q: zero where the first base is
/// not positive, and infinite where the second is not.
void margin_factors(const Margins& margins, double threshold, double peak,
                    std::span<double> factors);

/// Writes scale × first × second, but no more than `most`.
void capped_products(double scale, std::span<const double> first, std::span<const double> second,
                     double most, std::span<double> products);

/// Adds scale × values.
void add_multiples(double scale, std::span<const double> values, std::span<double> sums);

}  // namespace fleettwin
