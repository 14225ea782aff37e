#include "models/damage/crack/kernels/rate_kernel.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/damage/crack/kernels/rate_kernel.cpp"
#include <hwy/foreach_target.h>

#include "models/probability/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace fleettwin::HWY_NAMESPACE {
namespace {

void margin_factors(const Margins& margins, double threshold, double peak,
                    std::span<double> factors) {
  const Vector least = splat(1e-30);
  for (std::size_t i = 0; i < factors.size(); i += lane_count()) {
    const Vector above =
        hn::Max(hn::NegMulAdd(load(margins.thresholds, i), splat(threshold), splat(1)), least);
    const Vector below =
        hn::Max(hn::NegMulAdd(load(margins.intensities, i), splat(peak), splat(1)), least);
    const Vector factor = bounded_exp(splat(margins.p) * hn::Log(Doubles(), above) -
                                      splat(margins.q) * hn::Log(Doubles(), below));
    store(
        hn::IfThenElse(below == least, splat(HUGE_VAL), hn::IfThenZeroElse(above == least, factor)),
        factors, i);
  }
}

void capped_products(double scale, std::span<const double> first, std::span<const double> second,
                     double most, std::span<double> products) {
  for (std::size_t i = 0; i < products.size(); i += lane_count()) {
    store(hn::Min(load(second, i) * splat(scale) * load(first, i), splat(most)), products, i);
  }
}

void add_multiples(double scale, std::span<const double> values, std::span<double> sums) {
  for (std::size_t i = 0; i < sums.size(); i += lane_count()) {
    store(hn::MulAdd(splat(scale), load(values, i), load(sums, i)), sums, i);
  }
}

}  // namespace
}  // namespace fleettwin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fleettwin {

HWY_EXPORT(margin_factors);
HWY_EXPORT(capped_products);
HWY_EXPORT(add_multiples);

void margin_factors(const Margins& margins, double threshold, double peak,
                    std::span<double> factors) {
  HWY_DYNAMIC_DISPATCH(margin_factors)(margins, threshold, peak, factors);
}

void capped_products(double scale, std::span<const double> first, std::span<const double> second,
                     double most, std::span<double> products) {
  HWY_DYNAMIC_DISPATCH(capped_products)(scale, first, second, most, products);
}

void add_multiples(double scale, std::span<const double> values, std::span<double> sums) {
  HWY_DYNAMIC_DISPATCH(add_multiples)(scale, values, sums);
}

}  // namespace fleettwin
#endif
