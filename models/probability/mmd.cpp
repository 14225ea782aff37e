#include "models/probability/mmd.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/probability/vector_math_kernel.h"

namespace fleettwin {
namespace {

// One over each column's pooled variance, or zero if it is constant.
std::vector<double> pooled_precisions(const Columns& first, const Columns& second) {
  std::vector<double> precisions;
  for (std::size_t column = 0; column < first.columns(); ++column) {
    std::vector<double> values(first[column].begin(), first[column].end());
    values.insert(values.end(), second[column].begin(), second[column].end());
    const auto count = static_cast<double>(values.size());
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
    double variance = 0;
    for (const double value : values) {
      variance += (value - mean) * (value - mean) / count;
    }
    precisions.push_back(variance > 1e-20 * mean * mean ? 1 / variance : 0);
  }
  return precisions;
}

// The kernel's sum over every pair of rows.
double kernel_sum(const Columns& first, const Columns& second, std::span<const double> precisions) {
  const auto dimensions = static_cast<double>(
      std::ranges::count_if(precisions, [](double precision) { return precision > 0; }));
  std::vector<double> kernels(second.rows());
  double sum = 0;
  for (std::size_t row = 0; row < first.rows(); ++row) {
    std::ranges::fill(kernels, 0);
    for (std::size_t column = 0; column < first.columns(); ++column) {
      const double scale = precisions[column] / (2 * std::max(dimensions, 1.0));
      const double point = first[column][row];
      const auto others = second[column];
      for (std::size_t i = 0; scale > 0 && i < others.size(); ++i) {
        kernels[i] -= scale * (point - others[i]) * (point - others[i]);
      }
    }
    exponentiate(kernels);
    sum += std::reduce(kernels.begin(), kernels.end());
  }
  return sum;
}

}  // namespace

double maximum_mean_discrepancy(const Columns& first, const Columns& second) {
  const std::vector<double> precisions = pooled_precisions(first, second);
  const auto m = static_cast<double>(first.rows());
  const auto n = static_cast<double>(second.rows());
  const double squared = (kernel_sum(first, first, precisions) - m) / (m * (m - 1)) +
                         (kernel_sum(second, second, precisions) - n) / (n * (n - 1)) -
                         2 * kernel_sum(first, second, precisions) / (m * n);
  return std::sqrt(std::max(squared, 0.0));
}

}  // namespace fleettwin
