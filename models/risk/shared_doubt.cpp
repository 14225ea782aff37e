#include "models/risk/shared_doubt.h"

#include <algorithm>
#include <cmath>

#include <Eigen/Cholesky>

#include "models/inference/weights.h"
#include "models/probability/eigen_view.h"
#include "models/risk/present.h"

namespace fleettwin {
namespace {

constexpr std::size_t kGainSlopePoints = 16;

struct Moments {
  double weight = 1e-300;
  double first = 0;
  double second = 0;

  void add(double value, double share) {
    weight += share;
    first += share * value;
    second += share * value * value;
  }
  double variance() const { return std::max(second / weight - std::pow(first / weight, 2), 1e-12); }
};

// The share of the variance of log size that an inspection is expected to remove.
double share_told(const WeightedSample& sizes, const Detection& method) {
  Moments all;
  Moments missed;
  Moments found;
  for (const auto& [size, weight] : sizes.points()) {
    const double chance = method.found(size);
    all.add(std::log(size), weight);
    found.add(std::log(size), weight * chance);
    missed.add(std::log(size), weight * (1 - chance));
  }
  double left = missed.weight * missed.variance();
  for (const auto& [size, weight] : sizes.points()) {
    const double measured = method.sd > 0 ? std::pow(size / method.sd, 2) : 0;
    left += weight * method.found(size) / (1 / found.variance() + measured);
  }
  return std::clamp(1 - left / all.variance(), 0.0, 1.0);
}

}  // namespace

SharedDoubt::SharedDoubt(std::span<const ScoreKind> kinds, const ScoreMixture& prior)
    : covariance_(kinds.size(), kinds.size()),
      own_variances_(kinds.size()),
      interest_(kinds.size(), kinds.size()) {
  const std::vector<double> weights = prior.weights();
  const std::vector<double> mean = prior.mean();
  for (std::size_t index = 0; index < weights.size(); ++index) {
    const auto& [log_weight, centre, factor, origin] = prior.components[index];
    const Eigen::VectorXd offset = as_vector(centre) - as_vector(mean);
    Eigen::MatrixXd common =
        as_matrix(factor) * as_matrix(factor).transpose() + offset * offset.transpose();
    for (std::size_t i = 0; i < kinds.size(); ++i) {
      const double rho = kinds[i] == ScoreKind::kParameter ? origin.rho : origin.discrepancy_rho;
      common(eigen_size(i), eigen_size(i)) -= 1 - rho;
      own_variances_[i] += weights[index] * std::max(1 - rho, 1e-6);
    }
    as_matrix(covariance_) += origin.is_rogue ? 0 * common : weights[index] * common;
  }
}

SharedDoubt::Stake SharedDoubt::stake_of(const DamageModel& model, const Member& member,
                                         const Particles& particles, const Forecast& forecast,
                                         const Usage& usage, const Detection& method) const {
  RandomStream random(member.key, member.flights_flown, Purpose::kLesson);
  const Columns slopes = outlook_slopes(
      model, member, usage,
      particles.scores.select(systematic_resample(forecast.weights(), kGainSlopePoints, random)));

  // Given the common part, the tail's own evidence leaves its scores this precision.
  const Eigen::Index shared = std::ssize(own_variances_);
  Eigen::VectorXd prior_precision = Eigen::VectorXd::Ones(eigen_size(slopes.columns()));
  prior_precision.head(shared) = as_vector(own_variances_).cwiseInverse();
  Eigen::MatrixXd precision = prior_precision.asDiagonal();
  if (const Message& message = member.own->message; !message.empty()) {
    precision += as_matrix(message.slopes).transpose() * as_matrix(message.slopes);
  }
  const Eigen::MatrixXd spread = precision.llt().solve(as_matrix(slopes).transpose());
  const Eigen::MatrixXd common = (prior_precision.asDiagonal() * spread).topRows(shared);
  const Eigen::Vector2d own = (as_matrix(slopes) * spread).diagonal();
  const Eigen::Vector2d total =
      own + (common.transpose() * as_matrix(covariance_) * common).diagonal();

  const double told = share_told(forecast.crack_size(), method);
  const double scale = std::sqrt(told / std::max(told * own[0] + (1 - told) * total[0], 1e-300));
  return {to_vector(common.col(1)), to_vector(scale * common.col(0)), total[1]};
}

void SharedDoubt::add(const Stake& stake) {
  as_matrix(interest_) += as_vector(stake.life) * as_vector(stake.life).transpose();
}

double SharedDoubt::worth(const Stake& stake) const {
  const Eigen::VectorXd reach = as_matrix(covariance_) * as_vector(stake.finding);
  const double for_others =
      reach.dot(as_matrix(interest_) * reach) - std::pow(reach.dot(as_vector(stake.life)), 2);
  return std::max(for_others, 0.0) / (1 + reach.dot(as_vector(stake.finding)));
}

void SharedDoubt::settle(const Stake& stake) {
  const Eigen::VectorXd reach = as_matrix(covariance_) * as_vector(stake.finding);
  as_matrix(covariance_) -= reach * reach.transpose() / (1 + reach.dot(as_vector(stake.finding)));
}

}  // namespace fleettwin
