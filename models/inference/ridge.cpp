#include "models/inference/ridge.h"

#include <Eigen/Eigenvalues>

#include "models/probability/eigen_view.h"

namespace fleettwin {
namespace {

constexpr std::size_t kRidgeSlopePoints = 16;
constexpr int kNewtonSteps = 3;
// A direction is across the ridge if the measurements confine it this many times more than the
// prior.
constexpr double kLeastConfinement = 3;
constexpr double kLimitInSds = 8;

Eigen::RowVectorXd deviations(const Eigen::MatrixXd& values) {
  return (values.rowwise() - values.colwise().mean()).cwiseAbs2().colwise().mean().cwiseSqrt();
}

}  // namespace

Ridge::Ridge(const Predictor& predict_sizes, const Columns& scores)
    : predict_sizes_(&predict_sizes) {
  const Columns sizes = predict_sizes(scores);
  mean_scores_ = to_vector(as_matrix(scores).colwise().mean());
  mean_sizes_ = to_vector(as_matrix(sizes).colwise().mean());

  const Columns raw_slopes = mean_slopes(predict_sizes, scores.spaced_rows(kRidgeSlopePoints));
  const Eigen::VectorXd scales = deviations(as_matrix(sizes)).cwiseMax(1e-12).cwiseInverse();
  const Eigen::MatrixXd slopes = scales.asDiagonal() * as_matrix(raw_slopes);

  // The eigenvalues ascend, and are the squared confinements.
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> axes(slopes.transpose() * slopes);
  const auto thin = (axes.eigenvalues().array() > kLeastConfinement * kLeastConfinement).count();
  const Eigen::MatrixXd across = axes.eigenvectors().rightCols(thin);
  across_ = to_columns(across);
  gain_ = to_columns(scales.asDiagonal() * slopes * across *
                     axes.eigenvalues().tail(thin).cwiseInverse().asDiagonal());
  limits_ = to_vector(kLimitInSds * deviations(as_matrix(scores) * across));
}

Columns Ridge::bend_at(const Columns& scores) const {
  const auto across = as_matrix(across_);
  const Eigen::MatrixXd centred = as_matrix(scores).rowwise() - as_vector(mean_scores_).transpose();
  const Eigen::MatrixXd on_plane = as_matrix(scores) - centred * across * across.transpose();
  const Eigen::MatrixXd limits = as_vector(limits_).transpose().replicate(centred.rows(), 1);

  Eigen::MatrixXd offsets = Eigen::MatrixXd::Zero(centred.rows(), across.cols());
  for (int step = 0; step < kNewtonSteps; ++step) {
    Columns errors = (*predict_sizes_)(to_columns(on_plane + offsets * across.transpose()));
    as_matrix(errors).rowwise() -= as_vector(mean_sizes_).transpose();
    offsets -= as_matrix(errors) * as_matrix(gain_);
    offsets = offsets.cwiseMax(-limits).cwiseMin(limits);
  }
  return to_columns(offsets * across.transpose());
}

}  // namespace fleettwin
