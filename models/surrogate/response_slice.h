#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "models/surrogate/gaussian_process.h"

namespace fleettwin {

/// A Gaussian process as a polynomial in two of its inputs, for each particle's values of the rest.
///
/// Where those two change in every step and the rest never do, a step then costs a few dozen
/// multiplications instead of a pass over the runs.
class ResponseSlice {
 public:
  struct Axis {
    std::size_t input = 0;
    double min = 0;
    double max = 0;
  };

  /// The orders are the least that keep the mean within a tenth of the process's own leave-one-out
  /// error, or 1e-4 of its output, up to 16 nodes on each axis.
  ResponseSlice(std::shared_ptr<const GaussianProcess> process, const std::array<Axis, 2>& axes);

  /// How many coefficients a particle has.
  std::size_t width() const;
  /// `rest` has a column for each other input, in order. The result has `width` columns.
  void prepare(std::span<const std::span<const double>> rest, std::span<double> coefficients) const;
  /// The mean plus `scores` standard deviations. A value beyond its axis counts as the nearer end.
  void evaluate(std::span<const double> coefficients, std::span<const double> first,
                std::span<const double> second, std::span<const double> scores,
                std::span<double> values) const;

 private:
  /// Nodes on both axes, and what turns values there into coefficients.
  struct Grid {
    std::array<std::size_t, 2> counts;
    /// The kernel's factor for the two inputs, for each node and run.
    Columns correlations;
    Columns to_coefficients;
  };

  Grid grid_of(std::array<std::size_t, 2> counts) const;
  double error_of(const Grid& grid) const;
  Columns mean_coefficients(const Grid& grid, const Columns& rest_correlations) const;

  std::shared_ptr<const GaussianProcess> process_;
  std::array<Axis, 2> axes_;
  std::vector<std::size_t> rest_;
  Grid means_;
  Grid sds_;
};

}  // namespace fleettwin
