#pragma once

#include <memory>

#include "models/damage/damage_model.h"
#include "models/probability/prior.h"

namespace fleettwin {

/// An invented corrosion model, which no code outside this folder knows. Pits multiply and deepen
/// in proportion to the load L = Σ count × range, so its posteriors have a closed form:
///
///     density = initial_density + rate × L
///     depth   = initial_depth + 2 × rate × L
///
/// The main size is the density, a count per length. The sensor "resistance" reads ten times that.
/// It cannot fracture, and cannot be repaired.
struct ToyOptions {
  Prior initial_density = Prior::normal(10, 0.5);
  Prior critical_density = Prior::fixed(40);
  Prior initial_depth = Prior::normal(5, 0.3);
  Prior rate = Prior::normal(0.1, 0.01);

  static constexpr std::size_t kDepth = 1;
};

std::shared_ptr<const DamageModel> make_toy_model(const ToyOptions& options = {});

}  // namespace fleettwin
