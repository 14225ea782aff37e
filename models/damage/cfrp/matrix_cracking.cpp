#include "models/damage/cfrp/matrix_cracking.h"

#include <algorithm>
#include <cmath>

namespace fleettwin {
namespace {

// A cell's width, as a share of the density or of the crowded density.
constexpr double kCellShare = 0.06;
// Growth stops at this multiple of the crowded density, where all stiffness that can be lost is.
constexpr double kMostCrowding = 1e3;

// Densities over which the rate falls exponentially.
struct Cell {
  double width;
  double rate;
  double decay;

  Cell(const MatrixCracking& law, double density)
      : width(kCellShare * std::max(density, law.laminate.crowded_density())) {
    const double release = law.laminate.energy_release(density);
    rate = law.coefficient * std::pow(release / law.nominal_release, law.exponent);
    decay =
        std::max(law.exponent * std::log(release / law.laminate.energy_release(density + width)),
                 1e-12) /
        width;
  }

  double load_over(double distance) const { return std::expm1(decay * distance) / (decay * rate); }
};

}  // namespace

MatrixCracking::Growth MatrixCracking::grow(double density, double load) const {
  const double whole = load;
  double kept = 0;
  while (load > 0 && density < kMostCrowding * laminate.crowded_density()) {
    const Cell cell(*this, density);
    const double used = std::min(load, cell.load_over(cell.width));
    const double slowing = cell.decay * cell.rate * used;
    density += std::log1p(slowing) / cell.decay;
    kept = (kept + used * (1 + slowing + slowing * slowing / 3)) / std::pow(1 + slowing, 2);
    load -= used;
  }
  return {density, whole > 0 ? (kept + load) / whole : 1};
}

double MatrixCracking::load_between(double from, double to) const {
  double load = 0;
  while (from < to) {
    const Cell cell(*this, from);
    load += cell.load_over(std::min(cell.width, to - from));
    from += cell.width;
  }
  return load;
}

}  // namespace fleettwin
