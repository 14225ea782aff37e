#include "models/damage/crack/kernels/growth_kernel.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/damage/crack/kernels/growth_kernel.cpp"
#include <hwy/foreach_target.h>

#include "models/probability/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace fleettwin::HWY_NAMESPACE {
namespace {

// Far past failure, yet safe to add to.
constexpr double kLargestOvershoot = 1e200;

// ln(load per unit of x = ln size) within one cell: a line in x.
struct Resistance {
  Vector middle;
  Vector at_middle;
  Vector slope;

  HWY_INLINE Vector at(Vector x) const { return hn::MulAdd(slope, x - middle, at_middle); }

  // The integral of its exponential is width × the value at the centre × sinh(u) / u.
  HWY_INLINE Vector load_between(Vector low, Vector high) const {
    const Vector half_width = splat(0.5) * (high - low);
    const Vector u = slope * half_width;
    const Vector square = u * u;
    Vector series = hn::MulAdd(square, splat(1.0 / 362880), splat(1.0 / 5040));
    series = hn::MulAdd(square, series, splat(1.0 / 120));
    series = hn::MulAdd(square, series, splat(1.0 / 6));
    series = hn::MulAdd(square, series, splat(1));
    return (high - low) * series * bounded_exp(at(low + half_width));
  }
};

// The laws of one vector of particles.
class LaneLaws {
 public:
  HWY_INLINE LaneLaws(const GrowthLaws& laws, std::size_t first)
      : laws_(&laws),
        rows_(laws.log10_rate.size()),
        terms_(laws.weights.size() / rows_),
        first_(first),
        log_rate_(splat(std::numbers::ln10) * load(laws.log10_rate, first)),
        first_weight_(column(laws.weights, 0)) {}

  HWY_INLINE Resistance in(const GrowthCell& cell) const {
    const auto lines = laws_->lines.subspan((&cell - laws_->cells.data()) * terms_, terms_);
    Vector log_rate = hn::MulAdd(first_weight_, splat(lines[0].level), log_rate_);
    Vector rate_slope = first_weight_ * splat(lines[0].slope);
    for (std::size_t term = 1; term < terms_; ++term) {
      const Vector weight = column(laws_->weights, term);
      log_rate = hn::MulAdd(weight, splat(lines[term].level), log_rate);
      rate_slope = hn::MulAdd(weight, splat(lines[term].slope), rate_slope);
    }
    if (!laws_->discrepancy.empty()) {
      const Vector below = column(laws_->discrepancy, cell.knot);
      const Vector rise = column(laws_->discrepancy, cell.knot + 1) - below;
      log_rate = log_rate + hn::MulAdd(rise, splat(cell.knot_share), below);
      rate_slope = hn::MulAdd(rise, splat(cell.knot_share_slope), rate_slope);
    }
    const Vector middle = splat((cell.low + cell.high) / 2);
    return {middle, middle - log_rate, splat(1) - rate_slope};
  }

 private:
  HWY_INLINE Vector column(std::span<const double> columns, std::size_t index) const {
    return load(columns.subspan(index * rows_, rows_), first_);
  }

  const GrowthLaws* laws_;
  std::size_t rows_;
  std::size_t terms_;
  std::size_t first_;
  Vector log_rate_;
  Vector first_weight_;
};

// The cells from the one that holds the smallest lane on, and at least the last.
HWY_INLINE std::span<const GrowthCell> cells_from(std::span<const GrowthCell> cells, Vector x) {
  const double smallest = hn::GetLane(hn::MinOfLanes(Doubles(), x));
  const std::size_t passed =
      std::ranges::upper_bound(cells, smallest, {}, &GrowthCell::high) - cells.begin();
  return cells.subspan(std::min(passed, cells.size() - 1));
}

// Where each lane's crack stands.
struct CellPosition {
  Resistance resistance;
  Vector low;
  Vector high;
};

// Only the resistance's line is worked out for each cell, which is cheap. `cells` start with that
// of the smallest lane that matters, and `x` is −∞ in the others.
HWY_INLINE CellPosition locate(std::span<const GrowthCell> cells, Vector x, const LaneLaws& lanes) {
  CellPosition position{lanes.in(cells[0]), splat(cells[0].low), splat(cells[0].high)};
  for (const GrowthCell& cell : cells.subspan(1)) {
    const auto is_past = x >= splat(cell.low);
    if (hn::AllFalse(Doubles(), is_past)) {
      break;
    }
    const Resistance here = lanes.in(cell);
    position = {{hn::IfThenElse(is_past, here.middle, position.resistance.middle),
                 hn::IfThenElse(is_past, here.at_middle, position.resistance.at_middle),
                 hn::IfThenElse(is_past, here.slope, position.resistance.slope)},
                hn::IfThenElse(is_past, splat(cell.low), position.low),
                hn::IfThenElse(is_past, splat(cell.high), position.high)};
  }
  return position;
}

HWY_INLINE Vector within(const GrowthCell& cell, Vector x) {
  return hn::Min(hn::Max(x, splat(cell.low)), splat(cell.high));
}

// ln(1 + u) / u. No lane's result depends on whether its neighbours need the logarithm.
HWY_INLINE Vector log1p_over(Vector u) {
  Vector series = splat(0);
#pragma GCC unroll 10
  for (const double power : {10, 9, 8, 7, 6, 5, 4, 3, 2, 1}) {
    series = hn::NegMulAdd(u, series, splat(1 / power));
  }
  const auto is_small = hn::Abs(u) < splat(0.04);
  return hn::AllTrue(Doubles(), is_small)
             ? series
             : hn::IfThenElse(is_small, series, hn::Log1p(Doubles(), u) / u);
}

// Solves load = exp(log_resistance) × (exp(slope × step) − 1) / slope for the step.
HWY_INLINE Vector step_under(Vector load, Vector log_resistance, Vector slope) {
  const Vector level_step =
      hn::Min(load * bounded_exp(hn::Neg(log_resistance)), splat(kLargestOvershoot));
  return level_step * log1p_over(hn::Max(slope * level_step, splat(1e-15 - 1)));
}

void grow_cracks(const GrowthLaws& laws, std::span<const double> loads,
                 std::span<double> log_sizes) {
  const Vector zero = splat(0);
  for (std::size_t i = 0; i < loads.size(); i += lane_count()) {
    const LaneLaws lanes(laws, i);
    const Vector start = load(log_sizes, i);
    Vector left = load(loads, i);
    // Where each lane's last step begins, and its resistance there.
    Vector x = start;
    Vector log_resistance = zero;
    Vector slope = zero;
    auto moving = zero == splat(0);
    // In each round, every lane that can crosses one cell, wherever its neighbours are.
    for (auto cells = cells_from(laws.cells, start); !cells.empty();) {
      const auto [resistance, bottom, high] =
          locate(cells, hn::IfThenElse(moving, x, splat(-HUGE_VAL)), lanes);
      const Vector low = hn::Min(hn::Max(x, bottom), high);
      const Vector to_cross = resistance.load_between(low, high);
      const auto crosses = hn::And(moving, to_cross <= left);
      const Vector reached = hn::IfThenElse(crosses, high, low);
      x = hn::IfThenElse(moving, hn::Max(x, reached), x);
      log_resistance = hn::IfThenElse(moving, resistance.at(reached), log_resistance);
      slope = hn::IfThenElse(hn::AndNot(crosses, moving), resistance.slope, slope);
      left = left - hn::IfThenElseZero(crosses, to_cross);
      moving = hn::And(crosses, x < splat(laws.cells.back().high));
      if (hn::AllFalse(Doubles(), moving)) {
        break;
      }
      do {
        cells = cells.subspan(1);
      } while (hn::AllFalse(Doubles(), hn::And(moving, x < splat(cells[0].high))));
    }
    store(x + step_under(left, log_resistance, slope), log_sizes, i);
  }
}

void loads_to_reach(const GrowthLaws& laws, std::span<const double> from,
                    std::span<const double> to, std::span<double> loads) {
  for (std::size_t i = 0; i < loads.size(); i += lane_count()) {
    const LaneLaws lanes(laws, i);
    const Vector start = load(from, i);
    const Vector end = hn::Max(start, load(to, i));
    Vector total = splat(0);
    for (const GrowthCell& cell : cells_from(laws.cells, start)) {
      total = total + lanes.in(cell).load_between(within(cell, start), within(cell, end));
    }
    store(total, loads, i);
  }
}

void loads_to_cell_ends(const GrowthLaws& laws, std::span<const double> from, std::size_t ends,
                        std::span<double> loads) {
  const std::size_t rows = from.size();
  std::ranges::fill(loads, 0);
  for (std::size_t i = 0; i < rows; i += lane_count()) {
    const LaneLaws lanes(laws, i);
    const Vector start = load(from, i);
    Vector total = splat(0);
    for (const GrowthCell& cell : cells_from(laws.cells, start)) {
      total = total + lanes.in(cell).load_between(within(cell, start), splat(cell.high));
      if (const std::size_t later = &laws.cells.back() - &cell; later < ends) {
        store(total, loads.subspan((ends - 1 - later) * rows, rows), i);
      }
    }
  }
}

}  // namespace
}  // namespace fleettwin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fleettwin {

HWY_EXPORT(grow_cracks);
HWY_EXPORT(loads_to_reach);
HWY_EXPORT(loads_to_cell_ends);

void grow_cracks(const GrowthLaws& laws, std::span<const double> loads,
                 std::span<double> log_sizes) {
  HWY_DYNAMIC_DISPATCH(grow_cracks)(laws, loads, log_sizes);
}

void loads_to_reach(const GrowthLaws& laws, std::span<const double> from,
                    std::span<const double> to, std::span<double> loads) {
  HWY_DYNAMIC_DISPATCH(loads_to_reach)(laws, from, to, loads);
}

void loads_to_cell_ends(const GrowthLaws& laws, std::span<const double> from, std::size_t ends,
                        std::span<double> loads) {
  HWY_DYNAMIC_DISPATCH(loads_to_cell_ends)(laws, from, ends, loads);
}

}  // namespace fleettwin
#endif
