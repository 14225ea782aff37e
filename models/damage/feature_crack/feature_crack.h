#pragma once

#include <memory>
#include <vector>

#include "models/damage/crack/crack_options.h"
#include "models/damage/damage_model.h"

namespace fleettwin {

/// A crack that is tracked through a feature of its part's vibration (Orchard and Vachtsevanos
/// 2007):
///
///     feature = map(size × correction) + noise
///     ln correction = scale + stretch × ln(size / initial size) + a random walk in ln size
///
/// The map's errors belong to every particle. Features then cannot pin the size more tightly than
/// the map is known, and a measured size revises the map by Bayes's rule: the paper's outer loop.
struct FeatureCrackOptions {
  /// Paris's law, with no toughness. Its drifting rate is the paper's closure parameter.
  CrackOptions crack;

  /// The map, which goes on along its end pieces. The sizes rise, and the features rise or fall.
  std::vector<double> sizes;
  std::vector<double> features;
  /// The sds of its errors. That of the walk is over a unit of ln size.
  double scale_sd = 0.2;
  double stretch_sd = 0.2;
  double roughness = 0.1;

  /// The feature's noise has Student's distribution.
  double sd = 0;
  double freedom = 4;
};

/// The K/σ of one tip that grows as fast as these two together, under a fixed exponent.
double combine_tips(double inboard, double outboard, double exponent);

std::shared_ptr<const DamageModel> make_feature_crack(const FeatureCrackOptions& options);

}  // namespace fleettwin
