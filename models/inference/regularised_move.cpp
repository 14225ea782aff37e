#include "models/inference/regularised_move.h"

#include <Eigen/Cholesky>
#include <cmath>

#include "models/probability/eigen_view.h"

namespace fleettwin {
namespace {

// Keeps the factor invertible when the particles do not vary in some direction.
constexpr double kLeastVariance = 1e-12;

}  // namespace

RegularisedMove::RegularisedMove(const Columns& scores, std::span<const double> weights) {
  const Eigen::VectorXd mean = as_matrix(scores).transpose() * as_vector(weights);
  const Eigen::MatrixXd scaled = as_vector(weights).cwiseSqrt().asDiagonal() *
                                 (as_matrix(scores).rowwise() - mean.transpose());
  Eigen::MatrixXd covariance = scaled.transpose() * scaled;
  covariance.diagonal().array() += kLeastVariance;
  mean_ = to_vector(mean);
  factor_ = to_columns(covariance.llt().matrixU());
}

RegularisedMove::Proposal RegularisedMove::propose(const Columns& scores, double bandwidth,
                                                   RandomStream& random) const {
  const auto factor = as_matrix(factor_).triangularView<Eigen::Upper>();
  Eigen::MatrixXd whitened = as_matrix(scores).rowwise() - as_vector(mean_).transpose();
  factor.solveInPlace<Eigen::OnTheRight>(whitened);

  Columns moved(scores.rows(), scores.columns());
  random.fill_normal(moved.values());
  const Eigen::MatrixXd jittered =
      std::sqrt(1 - bandwidth * bandwidth) * whitened + bandwidth * as_matrix(moved);
  as_matrix(moved).noalias() = jittered * factor;
  as_matrix(moved).rowwise() += as_vector(mean_).transpose();

  // The proposal is reversible under the fitted Gaussian, so the ratio is one of its densities.
  const Eigen::VectorXd log_ratio =
      0.5 * (jittered.rowwise().squaredNorm() - whitened.rowwise().squaredNorm());
  return {std::move(moved), to_vector(log_ratio)};
}

}  // namespace fleettwin
