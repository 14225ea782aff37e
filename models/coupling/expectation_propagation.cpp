#include "models/coupling/expectation_propagation.h"

#include <algorithm>
#include <array>
#include <cmath>

#include <Eigen/Cholesky>

#include "models/probability/eigen_view.h"
#include "models/probability/vector_math_kernel.h"

namespace fleettwin {
namespace {

constexpr int kMostSweeps = 12;
constexpr double kSettled = 3e-3;

// The site under which y, Gaussian on the other evidence, gets the mass, mean and variance that the
// directional likelihood gives it. Where that variance would rise, it stays.
GaussianSite fit_site(const DirectionalLikelihood& directional, double mean, double variance,
                      double own_variance) {
  const double total = std::max(variance + own_variance,
                                DirectionalLikelihood::kSpacing * DirectionalLikelihood::kSpacing);
  std::array<double, DirectionalLikelihood::kPoints> terms{};
  for (std::size_t point = 0; point < terms.size(); ++point) {
    const double offset = DirectionalLikelihood::place(point) - mean;
    terms.at(point) = directional.log_likelihoods[point] - offset * offset / (2 * total);
  }
  const double largest = std::ranges::max(terms);
  for (double& term : terms) {
    term = std::max(term - largest, -700.0);
  }
  exponentiate(terms);
  double mass = 0;
  double first = 0;
  double second = 0;
  for (std::size_t point = 0; point < terms.size(); ++point) {
    const double offset = DirectionalLikelihood::place(point) - mean;
    mass += terms.at(point);
    first += terms.at(point) * offset;
    second += terms.at(point) * offset * offset;
  }
  first /= mass;
  const double slope = first / total;
  const double bend = std::clamp(1 - (second / mass - first * first) / total, 0.0, 0.999) / total;

  GaussianSite site{.shift = (slope + bend * mean) / (1 - bend * variance),
                    .precision = bend / (1 - bend * variance)};
  const double narrowing = 1 + site.precision * variance;
  const double exponent =
      site.shift * (site.shift * variance + 2 * mean) - site.precision * mean * mean;
  site.log_scale =
      largest + std::log(mass * std::sqrt(narrowing / total)) - exponent / (2 * narrowing);
  return site;
}

}  // namespace

std::vector<double> loading_of(const DirectionalLikelihood& directional,
                               std::span<const double> correlations) {
  std::vector<double> loading(correlations.size());
  for (std::size_t i = 0; i < loading.size(); ++i) {
    loading[i] = std::sqrt(correlations[i]) * directional.direction[i];
  }
  return loading;
}

std::vector<GaussianSite> fit_sites(std::span<const DirectionalLikelihood* const> directionals,
                                    std::span<const double> correlations,
                                    std::span<const double> shift, const Columns& precision) {
  const auto identity = Eigen::MatrixXd::Identity(std::ssize(shift), std::ssize(shift));
  Eigen::MatrixXd covariance = (as_matrix(precision) + identity).llt().solve(identity);
  Eigen::VectorXd mean = covariance * as_vector(shift);
  Eigen::VectorXd reach(mean.size());

  std::vector<GaussianSite> sites(directionals.size());
  for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
    const Eigen::VectorXd mean_before = mean;
    const double spread_before = covariance.trace();
    for (std::size_t i = 0; i < sites.size(); ++i) {
      const std::vector<double> loading = loading_of(*directionals[i], correlations);
      reach.noalias() = covariance * as_vector(loading);
      const double variance = reach.dot(as_vector(loading));
      const double centre = mean.dot(as_vector(loading));
      const GaussianSite old = sites[i];
      const double kept = std::max(1 - old.precision * variance, 1e-9);
      sites[i] = fit_site(*directionals[i], (centre - old.shift * variance) / kept, variance / kept,
                          1 - as_vector(loading).squaredNorm());

      const double more_precision = sites[i].precision - old.precision;
      const double scale = 1 / (1 + more_precision * variance);
      mean += reach * (sites[i].shift - old.shift - more_precision * centre) * scale;
      covariance.noalias() -= more_precision * scale * reach * reach.transpose();
    }
    if ((mean - mean_before).norm() + std::abs(covariance.trace() - spread_before) < kSettled) {
      break;
    }
  }
  return sites;
}

}  // namespace fleettwin
