#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "models/probability/columns.h"

namespace fleettwin {

struct DiscrepancyOptions {
  /// Standard deviation of the error in log10 growth rate. Zero takes the law as exact.
  double sd = 0.08;
  /// The error's correlation falls by a factor e over this many decades of crack size.
  double length = 0.22;
};

/// The growth law's error, or model discrepancy (Kennedy and O'Hagan 2001): a Gaussian process over
/// log crack size with an exponential kernel.
///
/// Such a process is Markov, so its values at evenly spaced knots follow from independent scores
/// by a first-order recursion. It is linear between knots and constant outside them.
class Discrepancy {
 public:
  /// Spreads the knots from `smallest` to `largest` crack size.
  Discrepancy(const DiscrepancyOptions& options, double smallest, double largest);

  /// The knots, in ln size. None if the law is taken as exact.
  std::span<const double> knots() const { return knots_; }

  /// Writes the error in ln growth rate at each knot to the columns from `first_error` on, from
  /// as many score columns from `first_score` on.
  void evaluate(const Columns& scores, std::size_t first_score, Columns& errors,
                std::size_t first_error) const;

 private:
  std::vector<double> knots_;
  double log_sd_;
  double neighbour_correlation_ = 0;
};

}  // namespace fleettwin
