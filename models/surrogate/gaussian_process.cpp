#include "models/surrogate/gaussian_process.h"

#include <cmath>
#include <numbers>
#include <stdexcept>

#include <Eigen/Cholesky>

#include "models/probability/eigen_view.h"
#include "models/probability/vector_math_kernel.h"

namespace fleettwin {
namespace {

constexpr double kLeastPivot = 3e-7;

}  // namespace

GaussianProcess::GaussianProcess(Columns inputs, std::vector<double> outputs,
                                 Hyperparameters settings)
    : inputs_(std::move(inputs)), outputs_(std::move(outputs)), settings_(std::move(settings)) {
  Columns correlation = correlations(indices(inputs_.columns()), inputs_);
  as_matrix(correlation).diagonal().array() += std::pow(settings_.noise_sd / settings_.sd, 2);
  const Eigen::LLT<Eigen::MatrixXd> root(as_matrix(correlation));
  if (root.info() != Eigen::Success || !(root.matrixLLT().diagonal().minCoeff() > kLeastPivot)) {
    throw std::domain_error(
        "the runs are singular: some are too close together for this noise and these lengths");
  }
  inverse_root_ =
      to_columns(root.matrixU().solve(Eigen::MatrixXd::Identity(root.rows(), root.rows())));
  weights_ = to_vector(root.solve((as_vector(outputs_).array() - settings_.mean).matrix()));
}

Columns GaussianProcess::correlations(std::span<const std::size_t> which,
                                      const Columns& values) const {
  Columns logs(values.rows(), inputs_.rows());
  for (std::size_t i = 0; i < which.size(); ++i) {
    const double scale = 0.5 / std::pow(settings_.lengths[which[i]], 2);
    for (std::size_t run = 0; run < inputs_.rows(); ++run) {
      as_matrix(logs).col(eigen_size(run)).array() -=
          scale * (as_vector(values[i]).array() - inputs_[which[i]][run]).square();
    }
  }
  as_matrix(logs) = as_matrix(logs).cwiseMax(-200);
  exponentiate(logs.values());
  return logs;
}

std::vector<double> GaussianProcess::means_of(const Columns& correlations) const {
  return to_vector((as_matrix(correlations) * as_vector(weights_)).array() + settings_.mean);
}

std::vector<double> GaussianProcess::variances_of(const Columns& correlations) const {
  const Eigen::MatrixXd whitened =
      as_matrix(correlations) * as_matrix(inverse_root_).triangularView<Eigen::Upper>();
  return to_vector((1 - whitened.rowwise().squaredNorm().array()).max(0) * settings_.sd *
                       settings_.sd +
                   settings_.noise_sd * settings_.noise_sd);
}

GaussianProcess::Prediction GaussianProcess::predict(const Columns& points) const {
  const Columns near = correlations(indices(inputs_.columns()), points);
  return {means_of(near), variances_of(near)};
}

Columns GaussianProcess::precision() const {
  return to_columns(as_matrix(inverse_root_) * as_matrix(inverse_root_).transpose());
}

GaussianProcess::Prediction GaussianProcess::leave_one_out() const {
  const Eigen::ArrayXd diagonal = as_matrix(inverse_root_).rowwise().squaredNorm();
  return {to_vector(as_vector(outputs_).array() - as_vector(weights_).array() / diagonal),
          to_vector(settings_.sd * settings_.sd / diagonal)};
}

double GaussianProcess::log_marginal_likelihood() const {
  const double variance = settings_.sd * settings_.sd;
  const double misfit =
      (as_vector(outputs_).array() - settings_.mean).matrix().dot(as_vector(weights_));
  return as_matrix(inverse_root_).diagonal().array().log().sum() - misfit / (2 * variance) -
         static_cast<double>(outputs_.size()) * std::log(2 * std::numbers::pi * variance) / 2;
}

}  // namespace fleettwin
