#pragma once

#include <vector>

#include "models/inference/slopes.h"

namespace fleettwin {

/// The thin, curved ridge in score space on which precise measurements leave a posterior.
///
/// A Gaussian jitter falls off such a ridge unless it is tiny. This class says how far the ridge
/// is bent, so that a move can straighten it, jitter, and bend it back. The bend lies across the
/// ridge and depends only on the position along it. Straightening is therefore a shear, which
/// keeps volumes and needs no term in a Metropolis ratio.
class Ridge {
 public:
  /// Fits it to equally weighted particles. `predict_sizes` must outlive it.
  Ridge(const Predictor& predict_sizes, const Columns& scores);

  /// For each row of scores, the ridge's offset from its mean plane. It costs three evaluations.
  Columns bend_at(const Columns& scores) const;

 private:
  const Predictor* predict_sizes_;
  std::vector<double> mean_scores_;
  std::vector<double> mean_sizes_;
  /// Orthonormal directions across the ridge, as columns.
  Columns across_;
  /// Turns a row of errors in the predicted sizes into a step along those directions.
  Columns gain_;
  /// No bend reaches beyond this in any of those directions.
  std::vector<double> limits_;
};

}  // namespace fleettwin
