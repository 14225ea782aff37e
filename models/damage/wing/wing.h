#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "models/damage/network/network_model.h"
#include "models/surrogate/gaussian_process.h"

namespace fleettwin {

/// The chance in one step that something happens for good, by bands of what drives it.
struct Onset {
  /// They rise. Nothing happens below the first.
  std::vector<double> from;
  std::vector<double> probability;
};

/// A crack in a wing's leading edge (Li, Mahadevan, Ling, Choze and Wang 2017). A load acts at an
/// anchor point that wanders once its bolt is loose, a surrogate gives the stress range, and the
/// crack grows by Paris's law with ΔK = shape_factor × F × ΔS √(πa). F changes when the tip reaches
/// a plastic zone. The defaults are the paper's, in inches.
struct WingOptions {
  /// From the load, the anchor position and the parameters to the stress range.
  std::shared_ptr<const GaussianProcess> surrogate;
  /// One for each of its inputs. "load" and "anchor" are among them.
  std::vector<std::string> inputs;
  /// For each of the others.
  std::map<std::string, Prior> parameters;
  /// The paper draws the surrogate's error afresh in every step, so that it averages out.
  bool surrogate_error_lasts = true;

  Prior initial_size = Prior::fixed(0.0588);
  Prior critical_size = Prior::fixed(1);
  Prior log10_rate = Prior::fixed(-8);
  Prior exponent = Prior::fixed(3);
  /// As in CrackOptions.
  double length_in_delta_k = 1;
  double reference_delta_k = 1;
  double shape_factor = 1.2;
  Prior elastic_factor = Prior::fixed(1);
  Prior plastic_factor = Prior::fixed(1);
  /// By crack size.
  Onset plastic_zone{{0.1, 0.12, 0.15}, {0.2, 0.4, 0.5}};

  double load_sd = 0.002;
  /// The resistance is this × exp(decay × steps).
  Prior bolt_resistance = Prior::fixed(0.275);
  double bolt_decay = -1.0536e-5;
  /// By load over resistance.
  Onset loosening{{0.85, 0.95}, {0.025, 0.05}};
  double anchor_position = 9.935;
  /// A loose bolt's anchor takes one of these in each step.
  std::vector<double> anchor_offsets{-2, -1.5, -1, -0.5, 0.5, 1, 1.5, 2};
  std::vector<double> anchor_probabilities{0.05, 0.075, 0.125, 0.25, 0.25, 0.125, 0.075, 0.05};
};

/// Beyond the surrogate's loads, the stress is taken in proportion to the load.
NetworkOptions wing_network(const WingOptions& wing);

}  // namespace fleettwin
