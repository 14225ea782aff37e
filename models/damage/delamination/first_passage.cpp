#include "models/damage/delamination/first_passage.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

#include <boost/math/tools/toms748_solve.hpp>

#include "models/probability/normal.h"

namespace fleettwin {
namespace {

constexpr double kShortest = 1e-9;
constexpr double kLongest = 1e12;

// ln Φ(score) + score² / 2, whose two terms nearly cancel far below zero.
double log_scaled_cdf(double score) {
  constexpr double kFar = -100;
  return score > kFar ? log_normal_cdf(score) + score * score / 2
                      : -std::log(-score * std::sqrt(2 * std::numbers::pi)) - 1 / (score * score);
}

}  // namespace

double FirstPassage::log_cdf(double time) const {
  const double ratio = drift_sd * drift_sd / (diffusion * diffusion);
  const double sd = diffusion * std::sqrt(time * (1 + ratio * time));
  const double beyond = (drift * time - margin) / sd;
  const double mirrored = -(drift * time + margin * (1 + 2 * ratio * time)) / sd;
  // The paths that are past the limit at that time, and those that have been and have come back.
  const double past = log_normal_cdf(beyond);
  const double back = mirrored < 0
                          ? log_scaled_cdf(mirrored) - beyond * beyond / 2
                          : log_normal_cdf(mirrored) +
                                2 * margin * (drift + ratio * margin) / (diffusion * diffusion);
  return std::max(past, back) + std::log1p(std::exp(-std::abs(past - back)));
}

double FirstPassage::at_score(double score) const {
  if (margin <= 0) {
    return 0;
  }
  const double wanted = log_normal_cdf(score);
  const auto excess = [&](double log_time) { return log_cdf(std::exp(log_time)) - wanted; };
  const double typical =
      std::min(margin / (std::abs(drift) + drift_sd), std::pow(margin / diffusion, 2));
  double from = std::log(std::clamp(typical, kShortest, kLongest));
  const bool is_later = excess(from) < 0;
  for (int doublings = 0;; ++doublings) {
    const double step = std::ldexp(is_later ? 0.25 : -0.25, doublings);
    const double to = std::clamp(from + step, std::log(kShortest), std::log(kLongest));
    if (to == from) {
      return is_later ? HUGE_VAL : kShortest;
    }
    if ((excess(to) < 0) != is_later) {
      std::uintmax_t steps = 60;
      const auto is_close = [](double low, double high) { return high - low < 1e-10; };
      return std::exp(boost::math::tools::toms748_solve(excess, std::min(from, to),
                                                        std::max(from, to), is_close, steps)
                          .first);
    }
    from = to;
  }
}

}  // namespace fleettwin
