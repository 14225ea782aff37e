#pragma once

#include <optional>

namespace fleettwin {

/// Half of a symmetric cross-ply laminate, with plies along the load outside those across it.
struct Laminate {
  /// One ply's moduli along its fibres, across them, and in shear through the thickness.
  double fibre_modulus = 0;
  double transverse_modulus = 0;
  double shear_modulus = 0;
  double ply_thickness = 0;
  double plies_along = 0;
  double plies_across = 0;
  /// The paper's a. Without it, the stiffness of the plies across over that of those along.
  std::optional<double> stiffness_loss;
};

/// The shear-lag model of cracks in the plies across the load: equations 22 to 25 of Chiachío et
/// al. (2017). A density is in cracks per length, and may be zero.
class ShearLag {
 public:
  explicit ShearLag(const Laminate& laminate);

  /// As a share of the undamaged laminate's.
  double stiffness(double density) const;
  /// The inverse of that, which is infinite for a stiffness that the cracks never bring.
  double density_at(double stiffness) const;
  /// The energy release rate of a new crack, over the square of the laminate's stress.
  double energy_release(double density) const;

  /// The density at which neighbouring cracks shield each other.
  double crowded_density() const { return crowded_; }

 private:
  double loss_;
  double crowded_;
  double lone_release_;
};

}  // namespace fleettwin
