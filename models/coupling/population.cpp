#include "models/coupling/population.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "models/inference/weights.h"
#include "models/probability/eigen_view.h"

namespace fleettwin {
namespace {

// Leaves each tail some variance of its own, and the arithmetic well conditioned.
constexpr double kLargestCorrelation = 1 - 1e-6;

double half_log_determinant(const Eigen::LLT<Eigen::MatrixXd>& root) {
  return root.matrixLLT().diagonal().array().log().sum();
}

}  // namespace

// The posterior of f under one candidate.
struct Population::Factor {
  explicit Factor(const FactorLikelihood& likelihood)
      : root(as_matrix(likelihood.precision) +
             Eigen::MatrixXd::Identity(eigen_size(likelihood.shift.size()),
                                       eigen_size(likelihood.shift.size()))),
        mean(root.solve(as_vector(likelihood.shift))),
        log_weight(std::log(likelihood.candidate.prior) + likelihood.log_scale +
                   mean.dot(as_vector(likelihood.shift)) / 2 - half_log_determinant(root)) {}

  Eigen::LLT<Eigen::MatrixXd> root;
  Eigen::VectorXd mean;
  double log_weight;
};

Population::Population(std::span<const ScoreKind> kinds, std::span<const Candidate> candidates) {
  for (const Candidate& candidate : candidates) {
    FactorLikelihood& likelihood = likelihoods_.emplace_back(FactorLikelihood{
        candidate, {}, 0, std::vector<double>(kinds.size()), Columns(kinds.size(), kinds.size())});
    for (const ScoreKind kind : kinds) {
      const double rho = kind == ScoreKind::kParameter ? candidate.rho : candidate.discrepancy_rho;
      likelihood.correlations.push_back(std::min(rho, kLargestCorrelation));
    }
  }
}

// The tail's own e is integrated out, which leaves a Gaussian likelihood of f.
void Population::accumulate(const LikelihoodMessage& message, double sign) {
  for (std::size_t i = 0; message.directional && i < likelihoods_.size(); ++i) {
    FactorLikelihood& likelihood = likelihoods_[i];
    const GaussianSite& site = sites_->at(&message)[i];
    const Eigen::VectorXd loading =
        as_vector(loading_of(*message.directional, likelihood.correlations));
    likelihood.log_scale += sign * site.log_scale;
    likelihood.shift = to_vector(as_vector(likelihood.shift) + sign * site.shift * loading);
    as_matrix(likelihood.precision).noalias() +=
        sign * site.precision * loading * loading.transpose();
  }
  if (message.empty()) {
    return;
  }
  for (FactorLikelihood& likelihood : likelihoods_) {
    const Eigen::ArrayXd rho = as_vector(likelihood.correlations);
    Eigen::MatrixXd of_own = as_matrix(message.slopes);
    Eigen::MatrixXd of_shared = of_own.leftCols(rho.size()) * rho.sqrt().matrix().asDiagonal();
    of_own.leftCols(rho.size()).array().rowwise() *= (1 - rho).sqrt().transpose();

    Eigen::MatrixXd noise = of_own * of_own.transpose();
    noise.diagonal().array() += 1;
    const Eigen::LLT<Eigen::MatrixXd> root(noise);
    root.matrixL().solveInPlace(of_shared);
    const Eigen::VectorXd values = root.matrixL().solve(as_vector(message.values));

    likelihood.log_scale -= sign * (values.squaredNorm() / 2 + half_log_determinant(root));
    likelihood.shift =
        to_vector(as_vector(likelihood.shift) + sign * of_shared.transpose() * values);
    as_matrix(likelihood.precision).noalias() += sign * of_shared.transpose() * of_shared;
  }
}

void Population::add_directionals(std::span<const LikelihoodMessage* const> messages) {
  std::vector<const LikelihoodMessage*> senders;
  std::vector<const DirectionalLikelihood*> directionals;
  for (const LikelihoodMessage* message : messages) {
    if (message->directional) {
      senders.push_back(message);
      directionals.push_back(&*message->directional);
    }
  }
  if (senders.empty()) {
    return;
  }
  auto all = std::make_shared<std::map<const LikelihoodMessage*, std::vector<GaussianSite>>>();
  for (const FactorLikelihood& likelihood : likelihoods_) {
    const auto sites =
        fit_sites(directionals, likelihood.correlations, likelihood.shift, likelihood.precision);
    for (std::size_t i = 0; i < senders.size(); ++i) {
      (*all)[senders[i]].push_back(sites[i]);
    }
  }
  sites_ = std::move(all);
  for (const LikelihoodMessage* message : senders) {
    accumulate(*message, 1);
  }
}

double Population::log_evidence() const {
  std::vector<double> log_weights(likelihoods_.size());
  std::ranges::transform(likelihoods_, log_weights.begin(), [](const FactorLikelihood& likelihood) {
    return Factor(likelihood).log_weight;
  });
  return log_sum_exp(log_weights);
}

ScoreMixture Population::predict() const {
  ScoreMixture scores;
  for (const FactorLikelihood& likelihood : likelihoods_) {
    const Factor factor(likelihood);
    const Eigen::VectorXd loadings = as_vector(likelihood.correlations).cwiseSqrt();
    Eigen::MatrixXd spread = loadings.asDiagonal();
    factor.root.matrixL().solveInPlace(spread);
    Eigen::MatrixXd covariance = spread.transpose() * spread;
    covariance.diagonal().array() += 1 - as_vector(likelihood.correlations).array();
    scores.components.push_back({factor.log_weight,
                                 to_vector(loadings.cwiseProduct(factor.mean)),
                                 to_columns(covariance.llt().matrixL()),
                                 {likelihood.candidate.rho, likelihood.candidate.discrepancy_rho}});
  }
  return scores;
}

}  // namespace fleettwin
