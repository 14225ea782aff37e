#include "models/risk/probability.h"

#include <algorithm>
#include <cmath>

namespace fleettwin {

Probability Probability::complement() const {
  constexpr double kLeastResolved = 1e-9;
  if (is_bound) {
    return {1 - value / 2, value / 2};
  }
  const double rest = std::max(1 - value, 0.0);
  return rest > 2 * error + kLeastResolved
             ? Probability{rest, error}
             : Probability{rest + 3 * error + kLeastResolved, 0, true};
}

Probability Probability::any_of(std::span<const Probability> events) {
  double log_none = 0;
  double resolved = 0;
  double bounds = 0;
  double variance = 0;
  for (const Probability& event : events) {
    log_none += std::log1p(-std::min(event.value, 1.0));
    (event.is_bound ? bounds : resolved) += event.value;
    double effect = event.is_bound ? event.value : event.error;
    if (event.value < 1) {
      effect /= 1 - event.value;
    }
    variance += effect * effect;
  }
  const double any = -std::expm1(log_none);
  if (bounds > resolved / 9 && resolved < 1) {
    return {any, 0, true};
  }
  return {any, (1 - any) * std::sqrt(variance)};
}

}  // namespace fleettwin
