#pragma once

#include <span>
#include <vector>

#include "models/inference/message.h"
#include "models/probability/columns.h"

namespace fleettwin {

/// A Gaussian stand-in for a directional likelihood's likelihood of the shared factor f:
///
///     exp(log_scale + shift × y − precision × y² / 2),  with y = loading · f
struct GaussianSite {
  double log_scale = 0;
  double shift = 0;
  double precision = 0;
};

/// How a directional likelihood's direction depends on f, given each shared score's correlation.
std::vector<double> loading_of(const DirectionalLikelihood& directional,
                               std::span<const double> correlations);

/// Fits one site to each directional likelihood by expectation propagation (Minka 2001), so that
/// each is right where all the other evidence puts f. That other evidence has the given shift and
/// precision, without the prior's.
std::vector<GaussianSite> fit_sites(std::span<const DirectionalLikelihood* const> directionals,
                                    std::span<const double> correlations,
                                    std::span<const double> shift, const Columns& precision);

}  // namespace fleettwin
