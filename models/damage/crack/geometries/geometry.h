#pragma once

#include <functional>
#include <limits>
#include <vector>

namespace fleettwin {

/// The factor Y(a) in ΔK = Y(a) Δσ √(πa).
struct Geometry {
  /// Positive and finite below `largest_size`.
  std::function<double(double size)> factor;
  /// Where the part ends.
  double largest_size = std::numeric_limits<double>::infinity();
  /// Sizes at which the factor's slope jumps.
  std::vector<double> kinks;

  static Geometry constant(double factor);
  /// A through crack of half length a in a plate of full width `width`: Y = √sec(πa / width),
  /// Feddersen's (1966) correction.
  static Geometry centre_crack(double width);
  /// A through crack of depth a at one edge of a plate that is free to bend, by Tada's formula
  /// (Tada, Paris and Irwin 1973), good to 0.5%. `width` may be infinite.
  static Geometry edge_crack(double width);
  /// One or two through cracks of length a at a central open hole, by Newman's (1976) fits to
  /// Bowie's solution. `width` may be infinite.
  static Geometry hole(double diameter, int cracks, double width);
  /// From K/σ, linear between rows, with a constant Y outside them. `length_in_k` is the unit of
  /// size over the unit of length in K.
  static Geometry k_per_stress(const std::vector<double>& sizes, const std::vector<double>& values,
                               double length_in_k);
  /// Linear between rows, and constant outside them. `sizes` must rise.
  static Geometry table(const std::vector<double>& sizes, const std::vector<double>& factors);
};

}  // namespace fleettwin
