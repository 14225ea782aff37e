#pragma once

#include <span>

namespace fleettwin {

/// The plastic zones of some FixedSizeCracks under Wheeler's (1972) model, as parallel arrays.
///
/// Such a crack does not advance, but its zone shrinks by what it would have grown. A real crack's
/// later zones also widen as it grows, which is counted as the old zone shrinking faster.
struct PlasticZones {
  double wheeler_exponent = 0;
  /// 10^log10_rate.
  double rate_factor = 1;
  /// The zone of a unit peak stress.
  std::span<const double> unit_zone;
  /// d ln unit_zone / d size.
  std::span<const double> widening;
  /// How far the largest zone so far reaches ahead of each tip.
  std::span<double> reach;
  /// (unit_zone / reach)^exponent, which is kept up to date so that most cycles need no power.
  std::span<double> unit_retardation;
};

/// Runs `count` equal cycles whose peak is positive, and adds their retarded growth to `growths`.
/// `rates` and `growths` are before the rate factor. The zone's decay over the cycles is
/// integrated in closed form.
void add_retarded_growth(const PlasticZones& zones, double peak, double count,
                         std::span<const double> rates, std::span<double> growths);

}  // namespace fleettwin
