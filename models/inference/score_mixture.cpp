#include "models/inference/score_mixture.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <map>

#include "models/inference/weights.h"
#include "models/probability/eigen_view.h"
#include "models/probability/normal.h"

namespace fleettwin {

ScoreMixture ScoreMixture::standard(std::size_t dimension) {
  const Eigen::Index size = eigen_size(dimension);
  return {{{0, std::vector<double>(dimension), to_columns(Eigen::MatrixXd::Identity(size, size))}}};
}

ScoreMixture ScoreMixture::ordered_along(std::span<const double> direction) const {
  constexpr double kFarScore = 4;
  std::multimap<double, const Component*> by_reach;
  for (const Component& component : components) {
    const double sd = (as_matrix(component.factor).transpose() * as_vector(direction)).norm();
    by_reach.emplace(as_vector(component.mean).dot(as_vector(direction)) + kFarScore * sd,
                     &component);
  }
  ScoreMixture ordered;
  for (const auto& [reach, component] : by_reach) {
    ordered.components.push_back(*component);
  }
  return ordered;
}

std::vector<double> ScoreMixture::weights() const {
  std::vector<double> log_weights(components.size());
  std::ranges::transform(components, log_weights.begin(), &Component::log_weight);
  return normalise(log_weights);
}

double ScoreMixture::rogue_weight() const {
  const std::vector<double> all = weights();
  double sum = 0;
  for (std::size_t i = 0; i < all.size(); ++i) {
    sum += components[i].origin.is_rogue ? all[i] : 0;
  }
  return sum;
}

std::vector<double> ScoreMixture::mean() const {
  const std::vector<double> all = weights();
  Eigen::VectorXd sum = Eigen::VectorXd::Zero(eigen_size(dimension()));
  for (std::size_t i = 0; i < all.size(); ++i) {
    sum += all[i] * as_vector(components[i].mean);
  }
  return to_vector(sum);
}

ScoreMixture ScoreMixture::given(const LikelihoodMessage& message, double power) const {
  const Eigen::MatrixXd slopes = std::sqrt(power) * as_matrix(message.slopes);
  const Eigen::VectorXd values = std::sqrt(power) * as_vector(message.values);
  const Eigen::Index all = slopes.cols();
  const Eigen::Index shared = eigen_size(dimension());

  ScoreMixture posterior;
  for (const Component& component : components) {
    Eigen::VectorXd mean = Eigen::VectorXd::Zero(all);
    mean.head(shared) = as_vector(component.mean);
    Eigen::MatrixXd factor = Eigen::MatrixXd::Identity(all, all);
    factor.topLeftCorner(shared, shared) = as_matrix(component.factor);

    // A ridge regression for e in: scores = mean + factor × e.
    const Eigen::MatrixXd design = slopes * factor;
    const Eigen::VectorXd innovation = values - slopes * mean;
    Eigen::MatrixXd precision = design.transpose() * design;
    precision.diagonal().array() += 1;
    const Eigen::LLT<Eigen::MatrixXd> root(precision);
    const Eigen::VectorXd shift = root.solve(design.transpose() * innovation);
    const double misfit = (innovation - design * shift).squaredNorm() + shift.squaredNorm();
    const double log_evidence = -misfit / 2 - root.matrixLLT().diagonal().array().log().sum();

    mean += factor * shift;
    root.matrixU().solveInPlace<Eigen::OnTheRight>(factor);
    posterior.components.push_back({component.log_weight + log_evidence, to_vector(mean),
                                    to_columns(factor), component.origin});
  }
  return posterior;
}

Columns ScoreMixture::transport(const Columns& standard) const {
  // The selector score at which each component ends and the next begins.
  std::vector<double> bounds;
  double covered = 0;
  for (const double weight : weights()) {
    covered += weight;
    bounds.push_back(normal_quantile(covered));
  }
  bounds.pop_back();

  std::vector<std::vector<std::size_t>> members(components.size());
  const auto selectors = standard[dimension()];
  for (std::size_t row = 0; row < selectors.size(); ++row) {
    members[std::ranges::upper_bound(bounds, selectors[row]) - bounds.begin()].push_back(row);
  }

  Columns scores(standard.rows(), dimension());
  for (std::size_t index = 0; index < components.size(); ++index) {
    if (members[index].empty()) {
      continue;
    }
    const Columns picked = standard.select(members[index]);
    Eigen::MatrixXd drawn = as_matrix(picked).leftCols(eigen_size(dimension())) *
                            as_matrix(components[index].factor).transpose();
    drawn.rowwise() += as_vector(components[index].mean).transpose();
    as_matrix(scores)(members[index], Eigen::all) = drawn;
  }
  return scores;
}

}  // namespace fleettwin
