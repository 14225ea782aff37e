#include "models/damage/crack/kernels/retardation_kernel.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/damage/crack/kernels/retardation_kernel.cpp"
#include <hwy/foreach_target.h>

#include "models/probability/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace fleettwin::HWY_NAMESPACE {

namespace {

// 1 − (1 − fall)^(1 / (exponent + 1)). No lane's result depends on its neighbours.
HWY_INLINE Vector share_lost(Vector fall, double exponent) {
  const double root = 1 / (exponent + 1);
  const Vector second = hn::MulAdd(fall, splat((2 - root) / 3), splat(1)) * splat((1 - root) / 2);
  const Vector series = fall * splat(root) * hn::MulAdd(fall, second, splat(1));
  const auto is_small = fall < splat(0.01);
  if (hn::AllTrue(Doubles(), is_small)) {
    return series;
  }
  const Vector exact = hn::Expm1(Doubles(), hn::Log1p(Doubles(), hn::Neg(fall)) * splat(root));
  return hn::IfThenElse(is_small, series, hn::Neg(exact));
}

}  // namespace

// While the reach z exceeds the cycle's zone r, z^(exponent + 1) falls by the same amount in every
// cycle. Once z is down to r, the rest of the cycles are not retarded.
void add_retarded_growth(const PlasticZones& zones, double peak, double count,
                         std::span<const double> rates, std::span<double> growths) {
  const double exponent = zones.wheeler_exponent;
  const Vector one = splat(1);
  const Vector power = splat(exponent + 1);
  const Vector peak_power = splat(std::pow(peak, 2 * exponent));
  for (std::size_t i = 0; i < rates.size(); i += lane_count()) {
    const Vector zone = load(zones.unit_zone, i) * splat(peak * peak);
    const auto is_largest = zone >= load(zones.reach, i);
    const Vector reach = hn::Max(load(zones.reach, i), zone);
    const Vector retardation =
        hn::IfThenElse(is_largest, one, load(zones.unit_retardation, i) * peak_power);
    const Vector shrinkage = splat(zones.rate_factor) *
                             hn::Max(hn::MulAdd(load(zones.widening, i), reach, one), splat(0.1));
    const Vector unretarded = load(rates, i) * splat(count);

    const Vector share = retardation / reach;
    const Vector full_fall = hn::Max(power * shrinkage * unretarded * share, splat(1e-100));
    const Vector fall = hn::IfThenZeroElse(
        is_largest,
        hn::Min(full_fall, hn::Min(hn::Max(one - zone * share, splat(0)), splat(1 - 1e-15))));
    const Vector lost = share_lost(fall, exponent);
    const Vector growth = hn::MulAdd(unretarded, one - fall / full_fall, lost * reach / shrinkage);
    const Vector kept = one - lost;
    store(reach * kept, zones.reach, i);
    store(retardation * kept / ((one - fall) * peak_power), zones.unit_retardation, i);
    store(load(growths, i) + hn::Min(growth, unretarded), growths, i);
  }
}

}  // namespace fleettwin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fleettwin {

HWY_EXPORT(add_retarded_growth);

void add_retarded_growth(const PlasticZones& zones, double peak, double count,
                         std::span<const double> rates, std::span<double> growths) {
  HWY_DYNAMIC_DISPATCH(add_retarded_growth)(zones, peak, count, rates, growths);
}

}  // namespace fleettwin
#endif
