#pragma once

#include <span>
#include <vector>

namespace fleettwin {

/// A Gaussian kernel density estimate with Silverman's (1986) bandwidth, tabulated on a grid.
///
/// The sample is first shrunk toward its mean, so that the estimate keeps the sample's variance.
/// A distribution that is smoothed again and again would otherwise widen each time.
class KernelDensity {
 public:
  explicit KernelDensity(std::span<const double> sample);

  double cdf(double value) const;
  double quantile(double level) const;

  /// The grid, which holds all the probability. It is one point if the sample is constant.
  std::span<const double> nodes() const { return nodes_; }

 private:
  std::vector<double> nodes_;
  std::vector<double> cumulative_;
};

}  // namespace fleettwin
