#pragma once

#include <optional>
#include <vector>

#include "models/damage/damage_model.h"
#include "models/inference/evidence.h"
#include "models/probability/random_stream.h"

namespace fleettwin {

/// A likelihood of any shape along one direction of the scores, averaged across that direction.
struct DirectionalLikelihood {
  static constexpr std::size_t kPoints = 161;
  static constexpr double kSpacing = 0.1;

  /// Of unit length.
  std::vector<double> direction;
  /// At each place(), up to a constant.
  std::vector<double> log_likelihoods;

  static double place(std::size_t point) {
    return (static_cast<double>(point) - (kPoints - 1) / 2.0) * kSpacing;
  }
};

/// A summary of one tail's likelihood of its scores z, which is all that fleet coupling reads of
/// that tail: a message in the sense of belief propagation. It is linear and Gaussian:
///
///     values = slopes × z + standard normal noise
///
/// A tail with no measured size has a directional likelihood instead. "Nothing found" bounds a
/// crack on one side only, and many Gaussian stand-ins would pin the fleet where it is only
/// bounded.
struct LikelihoodMessage {
  /// One row for each value, and one column for each score.
  Columns slopes;
  std::vector<double> values;
  std::optional<DirectionalLikelihood> directional;

  /// Whether it lacks the Gaussian form.
  bool empty() const { return values.empty(); }

  /// Of each row of scores, up to a constant.
  std::vector<double> log_likelihood(const Columns& scores) const;
};

/// Linearises the predicted sizes in the scores, with slopes averaged over the belief, which must
/// be replayable. The residual of that fit is added to the measurement error, so that a message
/// never claims more than it can represent. Beside a measured size, an unsized finding counts as
/// the Gaussian measurement of ln size that has the same mean gradient and curvature.
LikelihoodMessage linearise_likelihood(const DamageModel& model, const Belief& belief,
                                       StreamKey key);

}  // namespace fleettwin
