#pragma once

#include <memory>
#include <optional>

#include "models/damage/damage_model.h"
#include "models/probability/prior.h"

namespace fleettwin {

/// Matrix micro-cracks in a cross-ply laminate under tension (Chiachío et al. 2017, section 4.2).
/// The size is their density. Sensors read it and the stiffness. The defaults are that paper's
/// coupon, in mm and MPa.
struct CfrpOptions {
  /// As in Laminate.
  Prior fibre_modulus = Prior::lognormal(127'550, 0.1);
  Prior transverse_modulus = Prior::lognormal(8410, 0.1);
  Prior shear_modulus = Prior::fixed(2820);
  Prior ply_thickness = Prior::lognormal(0.15, 0.1);
  double plies_along = 2;
  double plies_across = 4;
  std::optional<double> stiffness_loss = 0.1325;

  Prior initial_density = Prior::fixed(0.1);
  /// The laminate fails at whichever it reaches first.
  Prior critical_density = Prior::fixed(0.418);
  Prior critical_stiffness = Prior::fixed(0.88);

  /// A cycle adds 10^log10_rate × (ΔG / reference_energy)^exponent.
  Prior log10_rate = Prior::fixed(-7);
  Prior exponent = Prior::lognormal(1.8, 0.2);
  double reference_energy = 0.001;

  /// The sds of the model's errors: of a random step of the density in each cycle, and of the
  /// stiffness at a density. As the walk is an error, a reading may take a particle back below its
  /// limit. In a forecast it stays failed.
  Prior density_noise = Prior::uniform(0.0005, 0.0015);
  Prior stiffness_noise = Prior::uniform(0.001, 0.003);
  /// Those of the sensors.
  double density_sd = 0.05;
  double stiffness_sd = 0.01;

  static constexpr double kLargestExponent = 10;
};

/// The default of Liu and West's discount factor, by which its parameters evolve in the filter.
inline constexpr double kCfrpDiscount = 0.9;

std::shared_ptr<const DamageModel> make_cfrp(const CfrpOptions& options);

}  // namespace fleettwin
