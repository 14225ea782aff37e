#include "models/probability/vector_math_kernel.h"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/probability/vector_math_kernel.cpp"
#include <hwy/foreach_target.h>

#include "models/probability/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace fleettwin::HWY_NAMESPACE {
namespace {

void exponentiate(std::span<double> values) {
  for (std::size_t i = 0; i < values.size(); i += lane_count()) {
    store(bounded_exp(load(values, i)), values, i);
  }
}

void take_logarithms(std::span<double> values) {
  for (std::size_t i = 0; i < values.size(); i += lane_count()) {
    store(hn::Log(Doubles(), load(values, i)), values, i);
  }
}

void box_muller(std::span<double> first, std::span<double> second) {
  for (std::size_t i = 0; i < first.size(); i += lane_count()) {
    const Vector radius = hn::Sqrt(splat(-2) * hn::Log(Doubles(), load(first, i)));
    const Vector angle = splat(2 * std::numbers::pi) * load(second, i);
    store(radius * hn::Cos(Doubles(), angle), first, i);
    store(radius * hn::Sin(Doubles(), angle), second, i);
  }
}

}  // namespace
}  // namespace fleettwin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fleettwin {

HWY_EXPORT(exponentiate);
HWY_EXPORT(take_logarithms);
HWY_EXPORT(box_muller);

void exponentiate(std::span<double> values) {
  HWY_DYNAMIC_DISPATCH(exponentiate)(values);
}

void take_logarithms(std::span<double> values) {
  HWY_DYNAMIC_DISPATCH(take_logarithms)(values);
}

void box_muller(std::span<double> first, std::span<double> second) {
  HWY_DYNAMIC_DISPATCH(box_muller)(first, second);
}

}  // namespace fleettwin
#endif
