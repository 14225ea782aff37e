#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "models/damage/crack/discrepancy.h"
#include "models/damage/crack/geometries/geometry.h"
#include "models/damage/crack/random_walk.h"
#include "models/probability/prior.h"

namespace fleettwin {

/// Paris's law (Paris and Erdogan 1963), da/dN = (ΔK / reference_delta_k)^exponent. Walker's (1970)
/// divides ΔK by (1 − R)^(1 − gamma).
struct PowerLaw {};

/// The NASGRO equation (Forman and Mettu 1992), with Newman's (1984) closure function f:
///
///     da/dN = ((1 − f) / (1 − R) × ΔK / reference_delta_k)^exponent
///             × (1 − ΔK_th / ΔK)^p / (1 − K_max / critical_k)^q
///     ΔK_th = threshold × √(a / (a + intrinsic_size)) / ((1 − f) / ((1 − A₀)(1 − R)))^(1 + c_th R)
struct Nasgro {
  double p = 0;
  double q = 0;
  double threshold = 0;
  double intrinsic_size = 0;
  /// For R above zero, and below it.
  double c_th = 0;
  double c_th_negative = 0;
  double critical_k = 0;
  /// From 1 in plane stress to 3 in plane strain.
  double constraint = 2;
  double peak_over_flow_stress = 0.3;
};

/// da/dN against ΔK, straight between rows on log axes, and with the end slopes beyond them.
struct RateTable {
  struct Curve {
    double stress_ratio = 0;
    /// Two or more of each, positive. ΔK rises.
    std::vector<double> delta_k;
    std::vector<double> rate;
  };

  /// By rising ratio. The log rate is linear between two curves, and the nearest holds outside.
  std::vector<Curve> curves;
  /// A ΔK below this does nothing.
  double threshold = 0;
};

/// Crack size against flights, whatever their loads. It is straight between rows, and exponential
/// beyond them. Both columns rise.
struct GrowthCurve {
  std::vector<double> flights;
  std::vector<double> sizes;
};

/// Wheeler's retardation (1972). A cycle's plastic zone is r = (K_max / yield_stress)² /
/// (constraint × π). While an earlier zone reaches a distance z > r ahead of the tip, the cycle's
/// growth is scaled by (r / z)^exponent.
struct Wheeler {
  double exponent = 0;
  double yield_stress = 0;
  /// 2 in plane stress and 6 in plane strain.
  double constraint = 2;
};

/// A fatigue crack that grows by its law's rate × 10^(log10_rate + discrepancy(a)) × noise, with
/// ΔK = Y(a) Δσ √(πa).
struct CrackOptions {
  /// Its median must be positive and below that of the critical size.
  Prior initial_size = Prior::fixed(1);
  /// Its median must be below the geometry's largest size.
  Prior critical_size = Prior::fixed(25);
  Geometry geometry = Geometry::constant(1);
  /// The unit of crack size over the unit of length in ΔK: 0.001 for mm with MPa√m.
  double length_in_delta_k = 0.001;

  double reference_delta_k = 1;
  Prior log10_rate = Prior::fixed(-8);
  /// Its median must lie in (0, kLargestExponent]. It is fixed under a table or a curve.
  Prior exponent = Prior::fixed(3);
  /// Walker's exponent, whose median must lie in [0, 1]. Absent for every other law.
  std::optional<Prior> gamma;

  /// Standard deviation of the logarithm of a factor with mean one that scales each flight's
  /// growth, independently from flight to flight.
  double growth_noise = 0;
  DiscrepancyOptions discrepancy;
  /// Random walks of the two parameters. Only for a power law with no retardation.
  RandomWalk log10_rate_drift;
  RandomWalk exponent_drift;

  std::variant<PowerLaw, Nasgro, RateTable, GrowthCurve> law;
  /// Not for a growth curve.
  std::optional<Wheeler> wheeler;

  /// The size after a repair. Without it, that of a new part.
  std::optional<Prior> repair_size;
  /// With it, the crack also fails when a flight's largest K exceeds it.
  std::optional<Prior> toughness;
  /// The largest stress of one flight. Without it, a distribution is fitted to the loads.
  std::optional<Prior> peak_stress;
  /// Whether a crack that has failed cannot have gone unnoticed.
  bool survival_is_evidence = true;

  static constexpr double kLargestExponent = 20;

  /// K/σ at a crack size.
  double intensity(double size) const;
};

}  // namespace fleettwin
