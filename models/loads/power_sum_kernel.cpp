#include "models/loads/power_sum_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/loads/power_sum_kernel.cpp"
#include <hwy/foreach_target.h>

#include "models/probability/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace fleettwin::HWY_NAMESPACE {
namespace {

double sum_of_powers(std::span<const double> log_bases, std::span<const double> weights,
                     double exponent) {
  Vector sum = splat(0);
  std::size_t i = 0;
  for (; i + lane_count() <= weights.size(); i += lane_count()) {
    const Vector logs = hn::LoadU(Doubles(), &log_bases[i]);
    sum = hn::MulAdd(hn::LoadU(Doubles(), &weights[i]), bounded_exp(splat(exponent) * logs), sum);
  }
  if (i < weights.size()) {
    const Vector weight =
        hn::IfThenElseZero(hn::FirstN(Doubles(), weights.size() - i), load(weights, i));
    sum = hn::MulAdd(weight, bounded_exp(splat(exponent) * load(log_bases, i)), sum);
  }
  return hn::GetLane(hn::SumOfLanes(Doubles(), sum));
}

void evaluate_chebyshev(std::span<const double> coefficients, std::size_t columns,
                        std::span<const double> u, std::span<const double> v,
                        std::span<double> values) {
  for (std::size_t i = 0; i < values.size(); i += lane_count()) {
    Clenshaw over_rows{load(v, i), splat(0), splat(0)};
    for (std::size_t row_end = coefficients.size(); row_end > 0; row_end -= columns) {
      Clenshaw along_row{load(u, i), splat(0), splat(0)};
      for (std::size_t back = 1; back <= columns; ++back) {
        along_row.add(splat(coefficients[row_end - back]));
      }
      over_rows.add(along_row.value());
    }
    store(over_rows.value(), values, i);
  }
}

}  // namespace
}  // namespace fleettwin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fleettwin {

HWY_EXPORT(sum_of_powers);
HWY_EXPORT(evaluate_chebyshev);

double sum_of_powers(std::span<const double> log_bases, std::span<const double> weights,
                     double exponent) {
  return HWY_DYNAMIC_DISPATCH(sum_of_powers)(log_bases, weights, exponent);
}

void evaluate_chebyshev(std::span<const double> coefficients, std::size_t columns,
                        std::span<const double> u, std::span<const double> v,
                        std::span<double> values) {
  HWY_DYNAMIC_DISPATCH(evaluate_chebyshev)(coefficients, columns, u, v, values);
}

}  // namespace fleettwin
#endif
