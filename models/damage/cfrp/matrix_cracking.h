#pragma once

#include "models/damage/cfrp/shear_lag.h"

namespace fleettwin {

/// One laminate's crack density under the modified Paris law, dρ/dn = A ΔG^α.
///
/// The law separates, so cycles act through their load, Σ Sᵅ. S is a cycle's ΔG in a laminate whose
/// energy release is `nominal_release`, over the energy to which A refers.
struct MatrixCracking {
  ShearLag laminate;
  double coefficient = 0;
  double exponent = 0;
  double nominal_release = 0;

  struct Growth {
    double density = 0;
    /// The share of the variance of a random walk on the way that is left at the end. The law damps
    /// it, as a higher density grows more slowly.
    double noise_kept = 1;
  };

  Growth grow(double density, double load) const;
  double load_between(double from, double to) const;
};

}  // namespace fleettwin
