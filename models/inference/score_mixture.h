#pragma once

#include <span>
#include <vector>

#include "models/inference/message.h"
#include "models/probability/columns.h"

namespace fleettwin {

/// A mixture of Gaussians over a tail's scores.
struct ScoreMixture {
  /// The kind of tail that a component stands for.
  struct Origin {
    double rho = 0;
    double discrepancy_rho = 0;
    bool is_rogue = false;
  };

  struct Component {
    double log_weight = 0;
    std::vector<double> mean;
    /// The covariance is factor × factorᵀ.
    Columns factor;
    Origin origin;
  };

  std::vector<Component> components;

  /// Independent standard normal scores.
  static ScoreMixture standard(std::size_t dimension);

  /// This mixture times the message's likelihood raised to `power`. Scores that the message has
  /// beyond the mixture's are independent standard normals beforehand.
  ScoreMixture given(const LikelihoodMessage& message, double power) const;

  /// Maps standard normal rows to draws from the mixture. The column of `standard` after those
  /// of the scores picks the component.
  Columns transport(const Columns& standard) const;

  /// The same, with the components in order of how far their tails reach along a direction.
  ScoreMixture ordered_along(std::span<const double> direction) const;

  std::size_t dimension() const { return components.front().mean.size(); }
  /// The components' weights, which sum to one.
  std::vector<double> weights() const;
  double rogue_weight() const;
  std::vector<double> mean() const;
};

}  // namespace fleettwin
