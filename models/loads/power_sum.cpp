#include "models/loads/power_sum.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "models/loads/power_sum_kernel.h"
#include "models/probability/vector_math_kernel.h"

namespace fleettwin {
namespace {

// ln Σ Sᵐ bends most where many small cycles and a few large ones do equal harm. These densities
// hold the error below 1e-4 when the two differ a hundredfold in stress.
constexpr double kNodesPerUnitExponent = 5.5;
constexpr double kNodesPerUnitGamma = 24;
constexpr double kSpareNodes = 5;

// Powers of stresses within these bounds, and their squares, neither overflow nor underflow.
constexpr double kSmallestStress = 1e-6;
constexpr double kLargestStress = 1e6;

// Beyond every bound of a prior.
constexpr double kFarScore = 1e3;

}  // namespace

PowerSum::Axis::Axis(const Prior& prior, double nodes_per_unit)
    : median(prior.median()),
      centre((prior.at_score(kFarScore) + prior.at_score(-kFarScore)) / 2),
      half_width(prior.at_score(kFarScore) - centre) {
  const int count =
      half_width > 0 ? static_cast<int>(kSpareNodes + 2 * half_width * nodes_per_unit) : 1;
  const auto angle = [count](int node) { return std::numbers::pi * (node + 0.5) / count; };
  for (int order = 0; order < count; ++order) {
    nodes.push_back(centre + half_width * std::cos(angle(order)));
    for (int node = 0; node < count; ++node) {
      cosines.push_back((order == 0 ? 1.0 : 2.0) / count * std::cos(order * angle(node)));
    }
  }
}

std::vector<double> PowerSum::Axis::to_unit_interval(std::span<const double> values) const {
  const double scale = half_width > 0 ? 1 / half_width : 0;
  std::vector<double> scaled(values.size());
  std::ranges::transform(values, scaled.begin(),
                         [&](double value) { return (value - centre) * scale; });
  return scaled;
}

void PowerSum::Axis::to_coefficients(std::span<double> values, std::size_t stride) const {
  const std::size_t count = nodes.size();
  std::vector<double> coefficients(count);
  for (std::size_t order = 0; order < count; ++order) {
    for (std::size_t node = 0; node < count; ++node) {
      coefficients[order] += cosines[order * count + node] * values[node * stride];
    }
  }
  for (std::size_t order = 0; order < count; ++order) {
    values[order * stride] = coefficients[order];
  }
}

PowerSum::PowerSum(const Prior& exponent, const std::optional<Prior>& gamma)
    : is_walker_(gamma.has_value()),
      exponent_(exponent, kNodesPerUnitExponent),
      gamma_(gamma.value_or(Prior::fixed(1)), kNodesPerUnitGamma) {}

LoadTotals PowerSum::summarise(std::span<const Cycle> flight) const {
  LoadTotals totals = LoadTotals::of(flight);
  std::vector<double> counts(flight.size());
  std::vector<double> log_ranges(flight.size());
  std::vector<double> log_peaks(is_walker_ ? flight.size() : 0);
  std::size_t used = 0;
  for (const Cycle& cycle : flight) {
    counts[used] = cycle.count;
    log_ranges[used] = std::min(cycle.range, kLargestStress);
    if (is_walker_) {
      log_peaks[used] = std::min(cycle.peak(), kLargestStress);
    }
    used +=
        cycle.range >= kSmallestStress && (!is_walker_ || cycle.peak() >= kSmallestStress) ? 1 : 0;
  }
  counts.resize(used);
  log_ranges.resize(used);
  log_peaks.resize(is_walker_ ? used : 0);
  take_logarithms(log_ranges);
  take_logarithms(log_peaks);

  std::vector<double> log_stresses = log_ranges;
  const auto use_gamma = [&](double gamma) {
    for (std::size_t i = 0; i < log_peaks.size(); ++i) {
      log_stresses[i] = gamma * log_ranges[i] + (1 - gamma) * log_peaks[i];
    }
  };
  totals.sums.reserve(gamma_.nodes.size() * exponent_.nodes.size());
  for (const double gamma : gamma_.nodes) {
    use_gamma(gamma);
    for (const double exponent : exponent_.nodes) {
      totals.sums.push_back(sum_of_powers(log_stresses, counts, exponent));
    }
  }
  use_gamma(gamma_.median);
  totals.set_severity(sum_of_powers(log_stresses, counts, exponent_.median));
  return totals;
}

std::vector<double> PowerSum::interpolate(std::span<const double> sums,
                                          std::span<const double> exponents,
                                          std::span<const double> gammas) const {
  std::vector<double> loads(exponents.size());
  if (sums.empty() || std::ranges::min(sums) < std::numeric_limits<double>::min()) {
    return loads;
  }
  std::vector<double> storage(sums.begin(), sums.end());
  const std::span table(storage);
  take_logarithms(table);
  const std::size_t columns = exponent_.nodes.size();
  for (std::size_t row = 0; row < gamma_.nodes.size(); ++row) {
    exponent_.to_coefficients(table.subspan(row * columns), 1);
  }
  for (std::size_t column = 0; column < columns; ++column) {
    gamma_.to_coefficients(table.subspan(column), columns);
  }
  evaluate_chebyshev(table, columns, exponent_.to_unit_interval(exponents),
                     gamma_.to_unit_interval(is_walker_ ? gammas : exponents), loads);
  exponentiate(loads);
  return loads;
}

}  // namespace fleettwin
