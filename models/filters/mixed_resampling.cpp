#include "models/filters/mixed_resampling.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "models/inference/weights.h"
#include "models/probability/gaussian.h"
#include "models/probability/kernel_density.h"

namespace fleettwin {

Columns resample_mixed(const Columns& particles, std::span<const Variable> variables,
                       std::span<const double> weights, RandomStream& random) {
  const std::size_t count = particles.rows();
  Columns resampled = particles.select(systematic_resample(weights, count, random));
  std::vector<double> levels(count);
  for (std::size_t column = 0; column < resampled.columns(); ++column) {
    if (variables[column] != Variable::kContinuous) {
      continue;
    }
    const auto values = resampled[column];
    const KernelDensity density(values);
    std::vector<std::size_t> order = indices(count);
    std::ranges::stable_sort(order, {}, [values](std::size_t row) { return values[row]; });
    // One draw from each of as many equal strata comes out in order of rank.
    random.fill_uniform(levels);
    for (std::size_t rank = 0; rank < count; ++rank) {
      values[order[rank]] =
          density.quantile((static_cast<double>(rank) + levels[rank]) / static_cast<double>(count));
    }
  }
  return resampled;
}

void jitter_duplicates(Columns& particles, std::span<const Variable> variables,
                       double effective_count, RandomStream& random) {
  const auto columns_where = [variables](Variable wanted) {
    std::vector<std::size_t> columns = indices(variables.size());
    std::erase_if(columns, [&](std::size_t column) { return variables[column] != wanted; });
    return columns;
  };
  const std::vector<std::size_t> continuous = columns_where(Variable::kContinuous);
  const std::vector<std::size_t> discrete = columns_where(Variable::kDiscrete);
  std::map<std::vector<double>, std::vector<std::size_t>> classes;
  std::vector<double> values(discrete.size());
  for (std::size_t row = 0; row < particles.rows(); ++row) {
    std::ranges::transform(discrete, values.begin(),
                           [&](std::size_t column) { return particles[column][row]; });
    classes[values].push_back(row);
  }
  // Silverman's rule.
  const auto dimension = static_cast<double>(continuous.size());
  const double bandwidth =
      std::min(std::pow(4 / ((dimension + 2) * effective_count), 1 / (dimension + 4)), 1.0);
  for (const auto& [shared, rows] : classes) {
    const Columns members = particles.select(rows);
    Columns sample(rows.size(), 0);
    for (const std::size_t column : continuous) {
      sample.append(members.slice(column, 1));
    }
    Gaussian::of(sample).smooth(sample, bandwidth, random);
    for (std::size_t k = 0; k < continuous.size(); ++k) {
      for (std::size_t i = 0; i < rows.size(); ++i) {
        particles[continuous[k]][rows[i]] = sample[k][i];
      }
    }
  }
}

}  // namespace fleettwin
