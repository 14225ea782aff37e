#include "models/damage/crack/laws/parameter_axis.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "models/damage/crack/kernels/rate_kernel.h"

namespace fleettwin {

ParameterAxis::ParameterAxis(const Prior& prior, double nodes_per_unit)
    : least_(prior.at_score(-6)), most_(prior.at_score(6)) {
  constexpr double kMostPairs = 7;
  const double pairs = std::min(std::ceil((most_ - least_) * nodes_per_unit / 2) + 1, kMostPairs);
  const int count = most_ > least_ ? 2 * static_cast<int>(pairs) + 1 : 1;
  for (int node = 0; node < count; ++node) {
    const double place = std::cos(std::numbers::pi * (node + 0.5) / count);
    nodes_.push_back(std::lerp(least_, most_, (1 + place) / 2));
  }
}

Columns ParameterAxis::extend(const Columns& weights, std::span<const double> values) const {
  if (nodes_.size() == 1) {
    return weights;
  }
  Columns wider(weights.rows(), weights.columns() * nodes_.size());
  std::vector<double> held(weights.rows());
  std::ranges::transform(values, held.begin(),
                         [this](double value) { return std::clamp(value, least_, most_); });
  std::vector<double> lagrange(weights.rows());
  for (std::size_t node = 0; node < nodes_.size(); ++node) {
    std::ranges::fill(lagrange, 1);
    for (std::size_t step = 1; step < nodes_.size(); ++step) {
      const double other = nodes_[(node + step) % nodes_.size()];
      const double scale = 1 / (nodes_[node] - other);
#pragma omp simd
      for (std::size_t i = 0; i < lagrange.size(); ++i) {
        lagrange[i] *= (held[i] - other) * scale;
      }
    }
    for (std::size_t column = 0; column < weights.columns(); ++column) {
      capped_products(1, weights[column], lagrange, HUGE_VAL,
                      wider[node * weights.columns() + column]);
    }
  }
  return wider;
}

}  // namespace fleettwin
