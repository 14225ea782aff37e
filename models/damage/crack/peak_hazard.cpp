#include "models/damage/crack/peak_hazard.h"

#include <algorithm>
#include <cmath>

#include "models/probability/normal.h"

namespace fleettwin {
namespace {

// Below the first, a flight all but surely breaks the part, and the hazard rises no further.
constexpr double kLeastScore = -6;
constexpr double kLargestScore = 10.5;
constexpr int kSteps = 63;

bool is_level(double from, double to) {
  return std::abs(from - to) < 1e-9 * (1 + std::abs(from));
}

}  // namespace

PeakHazard::PeakHazard(const Prior& peak) {
  // A bounded or fixed peak is blurred a little, so that the strengths rise.
  const double blur = 1e-6 * (std::abs(peak.median()) + peak.at_score(1) - peak.median());
  for (int step = 0; step <= kSteps; ++step) {
    const double score = std::lerp(kLeastScore, kLargestScore, static_cast<double>(step) / kSteps);
    strengths_.push_back(peak.at_score(score) + blur * score);
    hazards_.push_back(-log_normal_cdf(score));
  }
  decays_.resize(kSteps);
  integrals_.resize(kSteps + 1);
  for (std::size_t i = kSteps; i-- > 0;) {
    decays_[i] = std::log(hazards_[i] / hazards_[i + 1]) / (strengths_[i + 1] - strengths_[i]);
    integrals_[i] = integrals_[i + 1] + (hazards_[i] - hazards_[i + 1]) / decays_[i];
  }
}

std::size_t PeakHazard::piece_of(double strength) const {
  return std::ranges::upper_bound(strengths_, strength) - strengths_.begin() - 1;
}

double PeakHazard::at(double strength) const {
  if (strength <= strengths_.front() || strength >= safe_strength()) {
    return strength <= strengths_.front() ? hazards_.front() : 0;
  }
  const std::size_t i = piece_of(strength);
  return hazards_[i] * std::exp(decays_[i] * (strengths_[i] - strength));
}

double PeakHazard::integral(double strength) const {
  if (strength <= strengths_.front()) {
    return integrals_.front() + hazards_.front() * (strengths_.front() - strength);
  }
  if (strength >= safe_strength()) {
    return 0;
  }
  const std::size_t i = piece_of(strength);
  const double hazard = hazards_[i] * std::exp(decays_[i] * (strengths_[i] - strength));
  return integrals_[i + 1] + (hazard - hazards_[i + 1]) / decays_[i];
}

double PeakHazard::mean(double from, double to) const {
  return is_level(from, to) ? at(from)
                            : std::max((integral(to) - integral(from)) / (from - to), 0.0);
}

double PeakHazard::share_of_time(double from, double to, double share) const {
  if (is_level(from, to)) {
    return share;
  }
  const double sought = std::lerp(integral(from), integral(to), share);
  double strength = strengths_.front() - (sought - integrals_.front()) / hazards_.front();
  if (sought < integrals_.front()) {
    const std::size_t i = std::min<std::size_t>(
        std::ranges::upper_bound(integrals_, sought, std::greater()) - integrals_.begin() - 1,
        kSteps - 1);
    const double hazard = hazards_[i + 1] + (sought - integrals_[i + 1]) * decays_[i];
    strength = strengths_[i] - std::log(hazard / hazards_[i]) / decays_[i];
  }
  return std::clamp((strength - from) / (to - from), 0.0, 1.0);
}

}  // namespace fleettwin
