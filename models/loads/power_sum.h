#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "models/loads/cycle.h"
#include "models/loads/usage.h"
#include "models/probability/prior.h"

namespace fleettwin {

/// The load Σ count × Sᵐ through which flights act on a Paris or Walker law (Paris and Erdogan
/// 1963, Walker 1970).
///
/// S is the stress range for Paris, and range^γ × peak^(1−γ) for Walker. The load's logarithm is
/// smooth in m and γ, so it is summed at Chebyshev nodes once a flight and interpolated for each
/// particle. That costs cycles + particles, not cycles × particles.
class PowerSum {
 public:
  /// Both priors must be bounded. Without `gamma` the law is Paris's.
  PowerSum(const Prior& exponent, const std::optional<Prior>& gamma);

  /// The sums of one flight at every node. Its severity is the load at the priors' medians.
  LoadTotals summarise(std::span<const Cycle> flight) const;

  /// Each particle's load, from sums at the nodes. `gammas` is not read for Paris's law.
  std::vector<double> interpolate(std::span<const double> sums, std::span<const double> exponents,
                                  std::span<const double> gammas) const;

 private:
  /// Chebyshev nodes over the values that a prior can take.
  struct Axis {
    Axis(const Prior& prior, double nodes_per_unit);
    std::vector<double> to_unit_interval(std::span<const double> values) const;
    /// Replaces the values at the nodes, `stride` apart, by their Chebyshev coefficients.
    void to_coefficients(std::span<double> values, std::size_t stride) const;

    double median;
    double centre;
    double half_width;
    std::vector<double> nodes;
    std::vector<double> cosines;
  };

  bool is_walker_;
  Axis exponent_;
  Axis gamma_;
};

}  // namespace fleettwin
