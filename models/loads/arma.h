#pragma once

#include <span>
#include <vector>

namespace fleettwin {

/// x(t) − mean = Σ ar[i] (x(t − 1 − i) − mean) + e(t) + Σ ma[j] e(t − 1 − j), with white noise e
/// (Box and Jenkins 1970).
struct Arma {
  double mean = 0;
  std::vector<double> ar;
  std::vector<double> ma;
  double noise_sd = 0;
  /// Lower is better. It is infinite if the fit is not stationary and invertible.
  double bic = 0;
  /// Ljung and Box's (1978) test of the residuals, over kTestedLags: its Q, and its p-value.
  double ljung_box = 0;
  double p_value = 0;

  static constexpr std::size_t kLargestOrder = 3;
  static constexpr std::size_t kTestedLags = 20;
  static constexpr std::size_t kShortestSeries = 50;
  /// A p-value below this says that the residuals are not white.
  static constexpr double kInadequate = 0.01;

  /// By conditional least squares, which tends to the maximum likelihood as the series grows. The
  /// series must vary, and be no shorter than kShortestSeries.
  static Arma fit(std::span<const double> series, std::size_t p, std::size_t q);
  /// The orders up to kLargestOrder with the lowest BIC.
  static Arma select(std::span<const double> series);
};

}  // namespace fleettwin
