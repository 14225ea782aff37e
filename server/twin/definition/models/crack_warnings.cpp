#include "server/twin/definition/models/crack_warnings.h"

#include <fmt/core.h>

#include <numbers>

#include "server/twin/definition/models/crack_definition.h"
#include "server/twin/definition/plausibility.h"
#include "server/twin/definition/screening_definition.h"

namespace fleettwin {
namespace {

// In mm per cycle at ΔK = 10 MPa√m and R = 0.1. Steels grow at about 1e-5 there, and aluminium
// alloys at 1e-4 to 1e-3, so a thousand times either lies outside.
constexpr double kSlowestMetal = 1.5e-6;
constexpr double kFastestMetal = 6e-3;
// In mm.
constexpr double kSmallestCriticalSize = 0.2;
constexpr double kLargestCriticalSize = 5000;

// Whatever the law, it is what a crack in an infinite plate does over a short way. It is NaN if the
// law cannot be used there.
double rate_at_reference(v1::ControlPoint point, v1::FleetDefinition::Units units) {
  constexpr double kFrom = 4.75;  // mm
  constexpr double kTo = 5.25;
  const double per_mm = units == v1::FleetDefinition::US ? 1 / 25.4 : 1;
  v1::Crack& crack = *point.mutable_crack();
  crack.mutable_initial_size()->set_fixed(kFrom * per_mm);
  crack.mutable_critical_size()->set_fixed(kTo * per_mm);
  crack.mutable_geometry()->Clear();
  crack.mutable_geometry()->set_constant(1);
  crack.clear_repair_size();
  crack.clear_toughness();
  crack.clear_peak_stress();
  crack.clear_wheeler();
  const double range = 10 / std::sqrt(std::numbers::pi * (kFrom + kTo) / 2000) * per_mpa(units);
  try {
    const auto filter = build_crack(point, units, Field("crack"));
    const Cycle cycle = Cycle::from_ratio(range, 0.1, 1);
    return (kTo - kFrom) / median_life(filter->model(), filter->model().summarise({&cycle, 1}));
  } catch (const Error&) {
    return NAN;
  }
}

}  // namespace

std::vector<std::string> crack_warnings(const v1::ControlPoint& point,
                                        v1::FleetDefinition::Units units) {
  const v1::Crack& crack = point.crack();
  const bool is_us = units == v1::FleetDefinition::US;
  const double per_mm = is_us ? 1 / 25.4 : 1;
  std::vector<std::string> warnings;
  const double rate = crack.has_growth_curve() ? NAN : rate_at_reference(point, units);
  if (rate < kSlowestMetal || rate > kFastestMetal) {
    warnings.push_back(fmt::format(
        "the crack grows {:.2g} {} a cycle at ΔK = {}, where metals grow {:.0e} to {:.0e}; {}",
        rate * per_mm, is_us ? "in" : "mm", is_us ? "9.1 ksi√in" : "10 MPa√m", 1e-5 * per_mm,
        1e-3 * per_mm,
        rate < kSlowestMetal && !is_us ? "a rate in metres a cycle must be multiplied by 1,000"
                                       : "check the units of the rate and of ΔK"));
  }
  if (crack.has_critical_size()) {
    const double size =
        build_prior(crack.critical_size(), Field("critical_size"), 0, HUGE_VAL).median();
    if (size < kSmallestCriticalSize * per_mm || size > kLargestCriticalSize * per_mm) {
      warnings.push_back(fmt::format(
          "critical_size is {:g} {}, which no airframe has; check the unit of the sizes", size,
          is_us ? "in" : "mm"));
    }
  }
  const double peak =
      crack.has_peak_stress()
          ? build_prior(crack.peak_stress(), Field("peak_stress"), 1e-6, 1e5).median()
          : 0;
  warn_of_stress("peak_stress", peak, units, warnings);
  warn_of_stress("wheeler.yield_stress", crack.wheeler().yield_stress(), units, warnings);
  return warnings;
}

}  // namespace fleettwin
