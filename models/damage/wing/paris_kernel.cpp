#include "models/damage/wing/paris_kernel.h"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/damage/wing/paris_kernel.cpp"
#include <hwy/foreach_target.h>

#include "models/probability/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace fleettwin::HWY_NAMESPACE {

void grow_by_paris(const ParisStep& step, std::span<double> sizes) {
  // Two short loops keep more of their long chains of arithmetic in flight than one would.
  for (std::size_t i = 0; i < sizes.size(); i += lane_count()) {
    const Vector unit = hn::Max(load(step.stress_ranges, i) * load(step.factors, i), splat(1e-30));
    const Vector log_square = hn::Log(Doubles(), unit * unit * load(step.sizes, i));
    store(hn::MulAdd(log_square, splat(0.5) * load(step.exponents, i),
                     splat(std::numbers::ln10) * load(step.log10_rates, i)),
          sizes, i);
  }
  for (std::size_t i = 0; i < sizes.size(); i += lane_count()) {
    const Vector grown =
        hn::MulAdd(bounded_exp(load(sizes, i)), splat(step.cycles), load(step.sizes, i));
    store(hn::Min(grown, splat(1e30)), sizes, i);
  }
}

}  // namespace fleettwin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fleettwin {

HWY_EXPORT(grow_by_paris);

void grow_by_paris(const ParisStep& step, std::span<double> sizes) {
  HWY_DYNAMIC_DISPATCH(grow_by_paris)(step, sizes);
}

}  // namespace fleettwin
#endif
