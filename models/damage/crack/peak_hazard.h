#pragma once

#include <vector>

#include "models/probability/prior.h"

namespace fleettwin {

/// The hazard h(s) = −ln F(s) of one flight to a crack whose residual strength is s, where F is the
/// distribution of the flight's largest stress. ln h is taken as linear between closely spaced
/// strengths, which is exact for a Gumbel distribution.
class PeakHazard {
 public:
  explicit PeakHazard(const Prior& peak);

  /// Above this strength the hazard is below 1e-25.
  double safe_strength() const { return strengths_.back(); }

  /// The mean hazard while the strength moves steadily between two values.
  double mean(double from, double to) const;
  /// The share of that time over which the hazard adds up to `share` of its total.
  double share_of_time(double from, double to, double share) const;

 private:
  std::size_t piece_of(double strength) const;
  double at(double strength) const;
  /// ∫ h from the strength up.
  double integral(double strength) const;

  std::vector<double> strengths_;
  std::vector<double> hazards_;
  std::vector<double> integrals_;
  /// How fast ln h falls from each strength on.
  std::vector<double> decays_;
};

}  // namespace fleettwin
