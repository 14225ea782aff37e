#include "models/probability/gaussian.h"

#include <cmath>

#include <Eigen/Eigenvalues>

#include "models/probability/eigen_view.h"

namespace fleettwin {
namespace {

// A column whose sd is below this share of its mean holds only rounding error.
constexpr double kConstant = 1e-11;
// A direction with less of the correlation matrix than this follows from the others.
constexpr double kDependent = 1e-12;

// The covariance is root × rootᵀ. The inverse is a pseudo-inverse.
struct Root {
  Eigen::MatrixXd forward;
  Eigen::MatrixXd inverse;

  // Of the first `size` columns. The correlation matrix's symmetric root does not depend on units.
  Root(const Gaussian& moments, Eigen::Index size) {
    const Eigen::MatrixXd covariance = as_matrix(moments.covariance).topLeftCorner(size, size);
    const Eigen::ArrayXd sds = covariance.diagonal().array().max(0).sqrt();
    const Eigen::ArrayXd least = kConstant * as_vector(moments.mean).head(size).array().abs();
    const Eigen::VectorXd scales = (sds > least).select(sds.inverse(), 0);
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> axes(scales.asDiagonal() * covariance *
                                                              scales.asDiagonal());
    const Eigen::ArrayXd variances = axes.eigenvalues();
    const auto along = [&](const Eigen::ArrayXd& factors) -> Eigen::MatrixXd {
      const Eigen::VectorXd kept = (variances > kDependent).select(factors, 0);
      return axes.eigenvectors() * kept.asDiagonal() * axes.eigenvectors().transpose();
    };
    forward = sds.matrix().asDiagonal() * along(variances.sqrt());
    inverse = along(variances.rsqrt()) * scales.asDiagonal();
  }

  explicit Root(const Gaussian& moments) : Root(moments, std::ssize(moments.mean)) {}
};

Eigen::MatrixXd centred(const Columns& sample, std::span<const double> mean) {
  return as_matrix(sample).rowwise() - as_vector(mean.first(sample.columns())).transpose();
}

}  // namespace

Gaussian Gaussian::of(const Columns& sample, std::span<const double> weights) {
  const std::vector<double> equal(sample.rows(), 1 / static_cast<double>(sample.rows()));
  const auto shares = as_vector(weights.empty() ? equal : weights);
  Gaussian moments{to_vector(as_matrix(sample).transpose() * shares)};
  const Eigen::MatrixXd spread = shares.cwiseSqrt().asDiagonal() * centred(sample, moments.mean);
  moments.covariance = to_columns(spread.transpose() * spread);
  return moments;
}

Gaussian Gaussian::standard(std::size_t dimension) {
  const Eigen::Index size = eigen_size(dimension);
  return {std::vector<double>(dimension), to_columns(Eigen::MatrixXd::Identity(size, size))};
}

Columns Gaussian::at(const Columns& standard) const {
  Eigen::MatrixXd drawn =
      as_matrix(standard).leftCols(std::ssize(mean)) * Root(*this).forward.transpose();
  drawn.rowwise() += as_vector(mean).transpose();
  return to_columns(drawn);
}

void Gaussian::impose_on(Columns& sample) const {
  const Gaussian present = of(sample);
  sample = at(to_columns(centred(sample, present.mean) * Root(present).inverse.transpose()));
}

void Gaussian::smooth(Columns& sample, double bandwidth, RandomStream& random) const {
  const Columns noise = at(random.normal_columns(sample.rows(), sample.columns()));
  as_matrix(sample) = std::sqrt(1 - bandwidth * bandwidth) * centred(sample, mean) +
                      bandwidth * centred(noise, mean);
  as_matrix(sample).rowwise() += as_vector(mean).transpose();
  impose_on(sample);
}

Columns Gaussian::rest_given(const Columns& first) const {
  const Eigen::Index given = eigen_size(first.columns());
  const Eigen::Index rest = std::ssize(mean) - given;
  Eigen::MatrixXd expected =
      as_vector(mean).tail(rest).transpose().replicate(eigen_size(first.rows()), 1);
  if (given > 0) {
    const Eigen::MatrixXd inverse = Root(*this, given).inverse;
    const Eigen::MatrixXd cross = as_matrix(covariance).topRightCorner(given, rest);
    expected += centred(first, mean) *
                Eigen::MatrixXd(inverse.transpose() * Eigen::MatrixXd(inverse * cross));
  }
  return to_columns(expected);
}

}  // namespace fleettwin
