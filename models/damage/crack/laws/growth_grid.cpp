#include "models/damage/crack/laws/growth_grid.h"

#include <algorithm>
#include <cmath>

namespace fleettwin {
namespace {

constexpr double kWidestCell = 0.5;
constexpr double kNarrowestCell = 1e-9;

void place_between_knots(GrowthCell& cell, std::span<const double> knots) {
  if (knots.empty()) {
    return;
  }
  const double middle = (cell.low + cell.high) / 2;
  const std::size_t above = std::ranges::upper_bound(knots, middle) - knots.begin();
  cell.knot = std::clamp<std::size_t>(above, 1, knots.size() - 1) - 1;
  const double spacing = knots[cell.knot + 1] - knots[cell.knot];
  cell.knot_share = std::clamp((middle - knots[cell.knot]) / spacing, 0.0, 1.0);
  cell.knot_share_slope = above == 0 || above == knots.size() ? 0 : 1 / spacing;
}

}  // namespace

std::vector<GrowthCell> make_growth_grid(const GridPlan& plan, const Fineness& suits_law) {
  double low = std::log(plan.smallest_size);
  const double top = std::log(plan.largest_size);
  // The cell ends still to be reached, nearest last.
  std::vector<double> ends = plan.knots;
  for (const double kink : plan.kinks) {
    ends.push_back(std::log(kink));
  }
  std::erase_if(ends, [&](double end) { return end <= low || end > top - kNarrowestCell; });
  ends.push_back(top);
  std::ranges::sort(ends, std::greater());

  std::vector<GrowthCell> cells;
  while (!ends.empty()) {
    const double high = ends.back();
    if (high - low < kNarrowestCell / 4) {
      ends.pop_back();
    } else if (high - low > kWidestCell || (high - low > kNarrowestCell &&
                                            !(plan.is_fine(low, high) && suits_law(low, high)))) {
      ends.push_back((low + high) / 2);
    } else {
      place_between_knots(cells.emplace_back(GrowthCell{low, high}), plan.knots);
      low = high;
    }
  }
  return cells;
}

}  // namespace fleettwin
