#pragma once

#include <functional>
#include <span>
#include <vector>

#include "models/damage/crack/crack_options.h"
#include "models/loads/cycle.h"

namespace fleettwin {

/// Cracks whose sizes stay fixed while their growth is summed: one for each shape and size, with
/// the size changing fastest.
struct FixedSizeCracks {
  /// A combination of a law's two exponents.
  struct Shape {
    double exponent;
    double gamma;
  };

  std::vector<Shape> shapes;
  /// They rise.
  std::vector<double> sizes;
  /// K/σ at each.
  std::vector<double> intensities;
};

/// Writes each crack's growth in one such cycle, before log10_rate and retardation. The cycle's
/// range is positive. `scratch` has a value for each size.
using CycleRates =
    std::function<void(const Cycle& cycle, std::span<double> scratch, std::span<double> rates)>;

/// The law must not be a growth curve. No rate exceeds that of an unstable crack.
CycleRates make_cycle_rates(const CrackOptions& options, const FixedSizeCracks& cracks,
                            double unstable_rate);

}  // namespace fleettwin
