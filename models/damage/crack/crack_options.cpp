#include "models/damage/crack/crack_options.h"

#include <cmath>
#include <numbers>

namespace fleettwin {

double CrackOptions::intensity(double size) const {
  return geometry.factor(size) * std::sqrt(std::numbers::pi * size * length_in_delta_k);
}

}  // namespace fleettwin
