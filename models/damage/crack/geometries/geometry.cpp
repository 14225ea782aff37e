#include "models/damage/crack/geometries/geometry.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "models/probability/interpolation.h"

namespace fleettwin {

Geometry Geometry::constant(double factor) {
  return {.factor = [factor](double) { return factor; }};
}

Geometry Geometry::centre_crack(double width) {
  const auto factor = [width](double size) {
    return 1 / std::sqrt(std::cos(std::numbers::pi * size / width));
  };
  return {.factor = factor, .largest_size = width / 2};
}

Geometry Geometry::edge_crack(double width) {
  const auto factor = [width](double size) {
    const double angle = std::max(std::numbers::pi / 2 * size / width, 1e-12);
    return std::sqrt(std::tan(angle) / angle) / std::cos(angle) *
           (0.752 + 2.02 * size / width + 0.37 * std::pow(1 - std::sin(angle), 3));
  };
  return {.factor = factor, .largest_size = width};
}

Geometry Geometry::hole(double diameter, int cracks, double width) {
  const auto factor = [diameter, cracks, width](double size) {
    const double x = diameter / (diameter + 2 * size);
    const double in_infinite_plate =
        cracks == 1 ? 0.707 + x * (-0.18 + x * (6.55 + x * (-10.54 + x * 6.85)))
                    : 1 + x * (-0.15 + x * (3.46 + x * (-4.47 + x * 3.52)));
    const double reach = (diameter + cracks * size) / (width + (cracks - 2) * size);
    return in_infinite_plate / std::sqrt(std::cos(std::numbers::pi / 2 * diameter / width) *
                                         std::cos(std::numbers::pi / 2 * reach));
  };
  return {.factor = factor, .largest_size = (width - diameter) / 2};
}

Geometry Geometry::k_per_stress(const std::vector<double>& sizes, const std::vector<double>& values,
                                double length_in_k) {
  Geometry geometry = table(sizes, values);
  geometry.factor = [value_at = geometry.factor, first = sizes.front(), last = sizes.back(),
                     length_in_k](double size) {
    const double inside = std::clamp(size, first, last);
    return value_at(inside) / std::sqrt(std::numbers::pi * inside * length_in_k);
  };
  return geometry;
}

Geometry Geometry::table(const std::vector<double>& sizes, const std::vector<double>& factors) {
  Geometry geometry{.kinks = sizes};
  geometry.factor = [sizes, factors](double size) { return interpolate(sizes, factors, size); };
  return geometry;
}

}  // namespace fleettwin
