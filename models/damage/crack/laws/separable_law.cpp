#include <algorithm>
#include <cmath>

#include "models/damage/crack/laws/growth_law.h"
#include "models/loads/power_sum.h"

namespace fleettwin {
namespace {

constexpr double kRateTolerance = 5e-4;
constexpr double kFarScore = 1e3;

// ln(ΔK for a unit stress range / reference ΔK).
double log_intensity(const CrackOptions& options, double x) {
  return std::log(options.intensity(std::exp(x)) / options.reference_delta_k);
}

// By least squares, with three-point Gauss-Legendre quadrature.
CellLine fit_line(const CrackOptions& options, double low, double high) {
  const double middle = (low + high) / 2;
  const double offset = std::sqrt(0.6) * (high - low) / 2;
  const double left = log_intensity(options, middle - offset);
  const double right = log_intensity(options, middle + offset);
  return {(5 * (left + right) + 8 * log_intensity(options, middle)) / 18,
          (right - left) / (2 * offset)};
}

class SeparableLaw final : public GrowthLaw {
 public:
  SeparableLaw(const CrackOptions& options, const LawRanges& ranges, std::vector<GrowthCell> grid)
      : GrowthLaw(std::move(grid)), power_sum_(ranges.exponent, ranges.gamma) {
    for (const GrowthCell& cell : cells()) {
      lines_.push_back(fit_line(options, cell.low, cell.high));
    }
  }

  LoadTotals summarise(std::span<const Cycle> flight,
                       std::span<const double> /*carryover*/) const override {
    return power_sum_.summarise(flight);
  }

  Loading loading(const LawValues& values, std::span<const double> sums) const override {
    return {lines_, Columns::of(values.exponent),
            power_sum_.interpolate(sums, values.exponent, values.gamma)};
  }

 private:
  PowerSum power_sum_;
  std::vector<CellLine> lines_;
};

}  // namespace

std::unique_ptr<const GrowthLaw> make_separable_law(const CrackOptions& options,
                                                    const LawRanges& ranges, const GridPlan& plan) {
  const double largest_exponent = ranges.exponent.at_score(kFarScore);
  const auto fits = [&](double low, double high) {
    const CellLine line = fit_line(options, low, high);
    const double rise = line.slope * (high - low);
    const double error = std::max(std::abs(log_intensity(options, low) - line.level + rise / 2),
                                  std::abs(log_intensity(options, high) - line.level - rise / 2));
    return largest_exponent * error <= kRateTolerance &&
           largest_exponent * std::abs(rise) <= CellLine::kLargestRise;
  };
  return std::make_unique<SeparableLaw>(options, ranges, make_growth_grid(plan, fits));
}

}  // namespace fleettwin
