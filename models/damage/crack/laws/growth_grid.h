#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace fleettwin {

/// An interval of x = ln size on which the log growth rate is linear in x for every particle, so
/// that the growth law integrates in closed form.
struct GrowthCell {
  double low = 0;
  double high = 0;
  /// The discrepancy lies between this knot and the next. The next one's share of it at the
  /// middle, and that share's slope in x.
  std::size_t knot = 0;
  double knot_share = 0;
  double knot_share_slope = 0;
};

/// A line over one cell: its value at the middle, and its slope in x.
struct CellLine {
  double level = 0;
  double slope = 0;

  /// The kernel's series for a cell's integral holds up to this change of log rate across it.
  static constexpr double kLargestRise = 2;
};

/// Whether the interval of x between its arguments will do as one cell.
using Fineness = std::function<bool(double low, double high)>;

/// What a crack asks of a grid, whatever its law.
struct GridPlan {
  double smallest_size = 0;
  double largest_size = 0;
  /// Sizes at which a cell must end.
  std::vector<double> kinks;
  /// The discrepancy's, in x.
  std::vector<double> knots;
  Fineness is_fine;
};

/// Covers the sizes with adjoining cells that end at every kink and knot, halved until they suit
/// both the plan and the law.
std::vector<GrowthCell> make_growth_grid(const GridPlan& plan, const Fineness& suits_law);

}  // namespace fleettwin
