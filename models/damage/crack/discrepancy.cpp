#include "models/damage/crack/discrepancy.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace fleettwin {
namespace {

constexpr double kKnotsPerLength = 4;
// Each knot is a dimension of the filter. Wider spacing lengthens the correlation, which widens
// forecasts.
constexpr double kMostIntervals = 31;

}  // namespace

Discrepancy::Discrepancy(const DiscrepancyOptions& options, double smallest, double largest)
    : log_sd_(options.sd * std::numbers::ln10) {
  if (options.sd == 0) {
    return;
  }
  const double lengths = std::log10(largest / smallest) / options.length;
  const double intervals = std::clamp(std::ceil(kKnotsPerLength * lengths), 1.0, kMostIntervals);
  for (int knot = 0; knot <= intervals; ++knot) {
    knots_.push_back(std::lerp(std::log(smallest), std::log(largest), knot / intervals));
  }
  neighbour_correlation_ = std::exp(-lengths / intervals);
}

void Discrepancy::evaluate(const Columns& scores, std::size_t first_score, Columns& errors,
                           std::size_t first_error) const {
  for (std::size_t knot = 0; knot < knots_.size(); ++knot) {
    const double carried = knot == 0 ? 0 : neighbour_correlation_;
    const double fresh = log_sd_ * std::sqrt(1 - carried * carried);
    const auto score = scores[first_score + knot];
    const auto before = knot == 0 ? score : errors[first_error + knot - 1];
    const auto error = errors[first_error + knot];
    for (std::size_t i = 0; i < error.size(); ++i) {
      error[i] = carried * before[i] + fresh * score[i];
    }
  }
}

}  // namespace fleettwin
