#include "models/inference/weights.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "models/probability/vector_math_kernel.h"

namespace fleettwin {

std::vector<double> normalise(std::span<const double> log_weights) {
  const double largest = std::ranges::max(log_weights);
  if (!std::isfinite(largest) ||
      std::ranges::any_of(log_weights, [](double value) { return std::isnan(value); })) {
    throw std::domain_error("the particles' weights are not numbers");
  }
  static constexpr double kUnderflow = -800;
  std::vector<double> weights(log_weights.size());
  std::ranges::transform(log_weights, weights.begin(),
                         [largest](double value) { return std::max(value - largest, kUnderflow); });
  exponentiate(weights);
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) {
    weight /= total;
  }
  return weights;
}

double log_sum_exp(std::span<const double> log_weights) {
  return std::ranges::max(log_weights) - std::log(std::ranges::max(normalise(log_weights)));
}

double effective_sample_size(std::span<const double> weights) {
  return 1 / std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0);
}

std::vector<double> reweight(std::vector<double> log_weights,
                             std::span<const double> log_likelihood, double power) {
  for (std::size_t i = 0; i < log_weights.size(); ++i) {
    log_weights[i] += power * log_likelihood[i];
  }
  return log_weights;
}

double largest_power(const std::vector<double>& log_weights, std::span<const double> log_likelihood,
                     double most, double least_share) {
  const auto is_healthy = [&](double power) {
    return effective_sample_size(normalise(reweight(log_weights, log_likelihood, power))) >=
           least_share * static_cast<double>(log_weights.size());
  };
  if (is_healthy(most)) {
    return most;
  }
  // The search is on a log scale, because a sharp inspection allows only a minute power at first.
  double low = most * 1e-30;
  double high = most;
  for (int halving = 0; halving < 14; ++halving) {
    const double middle = std::sqrt(low * high);
    (is_healthy(middle) ? low : high) = middle;
  }
  return low;
}

std::vector<std::size_t> systematic_resample(std::span<const double> weights, std::size_t count,
                                             RandomStream& random) {
  const double offset = random.uniform();
  std::vector<std::size_t> ancestors(count);
  std::size_t ancestor = 0;
  double covered = weights[0];
  for (std::size_t i = 0; i < count; ++i) {
    const double position = (static_cast<double>(i) + offset) / static_cast<double>(count);
    while (covered < position && ancestor + 1 < weights.size()) {
      covered += weights[++ancestor];
    }
    ancestors[i] = ancestor;
  }
  return ancestors;
}

}  // namespace fleettwin
