#pragma once

#include <span>

namespace fleettwin {

/// The compressive strain at which a laminate with a delamination of size D fails, as a magnitude:
/// slope × ln(D + 1) + intercept, with Gaussian scatter (Guo, Zhang and Wang 2022, equation 29).
struct FailureStrain {
  double slope = 0;
  double intercept = 0;
  double sd = 0;

  /// By least squares, from three tests or more at two sizes or more. The sd is that of a new
  /// specimen about the fitted line, at a typical size among the tests'.
  static FailureStrain fit(std::span<const double> sizes, std::span<const double> strains);
};

}  // namespace fleettwin
