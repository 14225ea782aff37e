#pragma once

#include <span>
#include <vector>

#include "models/probability/columns.h"
#include "models/probability/random_stream.h"

namespace fleettwin {

/// The first two moments of a sample of particles. Columns may be constant, or follow from others.
struct Gaussian {
  std::vector<double> mean;
  Columns covariance;

  /// `weights` sum to one. Without them, the rows count equally.
  static Gaussian of(const Columns& sample, std::span<const double> weights = {});
  static Gaussian standard(std::size_t dimension);

  /// Maps standard normal rows to draws. Further columns are ignored.
  Columns at(const Columns& standard) const;

  /// Gives equally weighted rows exactly these moments, by an affine map that is near the identity
  /// if they nearly have them.
  void impose_on(Columns& sample) const;

  /// Separates the duplicates in a sample that was resampled from one with these moments. Each row
  /// is shrunk toward the mean and given Gaussian noise, so that both moments stay (Liu and West
  /// 2001). `bandwidth` is that noise's share of the sd, up to one.
  void smooth(Columns& sample, double bandwidth, RandomStream& random) const;

  /// The expectation of the other columns, given the first few.
  Columns rest_given(const Columns& first) const;
};

}  // namespace fleettwin
