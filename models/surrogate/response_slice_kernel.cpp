#include "models/surrogate/response_slice_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/surrogate/response_slice_kernel.cpp"
#include <hwy/foreach_target.h>

#include "models/probability/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace fleettwin::HWY_NAMESPACE {
namespace {

HWY_INLINE Vector place_of(const Coordinate& coordinate, std::size_t i) {
  const Vector place =
      (load(coordinate.values, i) - splat(coordinate.centre)) * splat(coordinate.scale);
  return hn::Min(hn::Max(place, splat(-1)), splat(1));
}

HWY_INLINE Vector value_of(const Surface& surface, Vector first, Vector second, std::size_t i,
                           std::size_t rows) {
  std::size_t end = surface.coefficients.size();
  Clenshaw outer{second, splat(0), splat(0)};
  while (end > 0) {
    Clenshaw inner{first, splat(0), splat(0)};
    for (std::size_t order = 0; order < surface.counts[0]; ++order) {
      end -= rows;
      inner.add(load(surface.coefficients.subspan(end, rows), i));
    }
    outer.add(inner.value());
  }
  return outer.value();
}

}  // namespace

void evaluate_surfaces(const Surface& mean, const Surface& sd, const Coordinate& first,
                       const Coordinate& second, std::span<const double> scores,
                       std::span<double> values) {
  const std::size_t rows = values.size();
  for (std::size_t i = 0; i < rows; i += lane_count()) {
    const Vector u = place_of(first, i);
    const Vector v = place_of(second, i);
    store(hn::MulAdd(load(scores, i), value_of(sd, u, v, i, rows), value_of(mean, u, v, i, rows)),
          values, i);
  }
}

}  // namespace fleettwin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fleettwin {

HWY_EXPORT(evaluate_surfaces);

void evaluate_surfaces(const Surface& mean, const Surface& sd, const Coordinate& first,
                       const Coordinate& second, std::span<const double> scores,
                       std::span<double> values) {
  HWY_DYNAMIC_DISPATCH(evaluate_surfaces)(mean, sd, first, second, scores, values);
}

}  // namespace fleettwin
#endif
