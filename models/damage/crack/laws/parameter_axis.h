#pragma once

#include <span>
#include <vector>

#include "models/probability/columns.h"
#include "models/probability/prior.h"

namespace fleettwin {

/// Chebyshev nodes over the values that a parameter has between normal scores of ±6, for
/// polynomial interpolation of something that is smooth in it.
class ParameterAxis {
 public:
  /// A fixed parameter has one node. Others have an odd number, so that one lies in the middle.
  ParameterAxis(const Prior& prior, double nodes_per_unit);

  std::span<const double> nodes() const { return nodes_; }

  /// Widens a tensor product of interpolation weights by this axis, whose index changes slowest.
  /// Values beyond the range count as its ends. With one node they are not read.
  Columns extend(const Columns& weights, std::span<const double> values) const;

 private:
  double least_;
  double most_;
  std::vector<double> nodes_;
};

}  // namespace fleettwin
