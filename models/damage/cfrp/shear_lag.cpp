#include "models/damage/cfrp/shear_lag.h"

#include <algorithm>
#include <cmath>

namespace fleettwin {

// With u = ξ l̄ = crowded / density, the paper's R(l̄) / 2l̄ is tanh(u) / u. Half the crack spacing
// is taken over the whole thickness of the plies across, which is what its measured stiffnesses
// fit.
ShearLag::ShearLag(const Laminate& laminate) {
  const double along = laminate.plies_along * laminate.fibre_modulus;
  const double across = laminate.plies_across * laminate.transverse_modulus;
  const double plies = laminate.plies_along + laminate.plies_across;
  const double xi = std::sqrt(laminate.shear_modulus *
                              (1 / laminate.transverse_modulus + laminate.plies_across / along));
  loss_ = laminate.stiffness_loss.value_or(across / along);
  crowded_ = xi / (4 * laminate.plies_across * laminate.ply_thickness);
  lone_release_ = plies * plies * loss_ / (2 * laminate.plies_across * (along + across) * crowded_);
}

double ShearLag::stiffness(double density) const {
  const double u = crowded_ / std::abs(density);
  return 1 / (1 + loss_ * std::tanh(u) / u);
}

double ShearLag::density_at(double stiffness) const {
  const double wanted = (1 / stiffness - 1) / loss_;
  if (wanted >= 1 || wanted <= 0) {
    return wanted >= 1 ? HUGE_VAL : 0;
  }
  // Newton's method on tanh(u) − wanted × u, which is concave, comes down to the root from above.
  double u = 1 / wanted;
  double step = u;
  while (step > 1e-12 * u) {
    const double tanh = std::tanh(u);
    step = std::max((tanh - wanted * u) / (1 - tanh * tanh - wanted), 0.0);
    u -= step;
  }
  return crowded_ / u;
}

double ShearLag::energy_release(double density) const {
  const double half = std::tanh(crowded_ / std::abs(density) / 2);
  return lone_release_ * 2 * half * half * half / (1 + half * half);  // 2 tanh(u / 2) − tanh(u)
}

}  // namespace fleettwin
