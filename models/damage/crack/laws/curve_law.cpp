#include <algorithm>
#include <cmath>

#include "models/damage/crack/laws/growth_law.h"

namespace fleettwin {
namespace {

// The log growth in one flight, around x.
CellLine line_at(const GrowthCurve& curve, double x) {
  const auto& [flights, sizes] = curve;
  const double inside = std::clamp(std::exp(x), sizes.front(), sizes.back());
  const std::size_t above = std::clamp<std::size_t>(
      std::ranges::upper_bound(sizes, inside) - sizes.begin(), 1, sizes.size() - 1);
  const double rate = (sizes[above] - sizes[above - 1]) / (flights[above] - flights[above - 1]);
  return {std::log(rate / inside) + x, inside == std::exp(x) ? 0.0 : 1.0};
}

class CurveLaw final : public GrowthLaw {
 public:
  CurveLaw(const GrowthCurve& curve, std::vector<GrowthCell> grid) : GrowthLaw(std::move(grid)) {
    for (const GrowthCell& cell : cells()) {
      lines_.push_back(line_at(curve, (cell.low + cell.high) / 2));
    }
  }

  LoadTotals summarise(std::span<const Cycle> flight,
                       std::span<const double> /*carryover*/) const override {
    LoadTotals totals = LoadTotals::of(flight);
    totals.set_severity(1);
    totals.sums = {1};
    return totals;
  }

  Loading loading(const LawValues& values, std::span<const double> sums) const override {
    const std::size_t rows = values.log10_rate.size();
    return {lines_, Columns::of(std::vector<double>(rows, 1)),
            std::vector<double>(rows, sums.empty() ? 0 : sums.front())};
  }

 private:
  std::vector<CellLine> lines_;
};

}  // namespace

std::unique_ptr<const GrowthLaw> make_curve_law(const GrowthCurve& curve, GridPlan plan) {
  plan.kinks.insert(plan.kinks.end(), curve.sizes.begin(), curve.sizes.end());
  return std::make_unique<CurveLaw>(curve,
                                    make_growth_grid(plan, [](double, double) { return true; }));
}

}  // namespace fleettwin
