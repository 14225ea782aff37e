#include "models/risk/information_gain.h"

#include <algorithm>
#include <cmath>

#include <Eigen/Cholesky>

#include "models/inference/weights.h"
#include "models/probability/eigen_view.h"
#include "models/risk/current_state.h"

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
double expected_variance_share(const WeightedSample& sizes, const Detection& method) {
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

InformationGain::InformationGain(std::span<const ScoreKind> kinds, const ScoreMixture& prior)
    : covariance_(kinds.size(), kinds.size()),
      own_variances_(kinds.size()),
      life_gram_(kinds.size(), kinds.size()) {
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

InformationGain::Slopes InformationGain::slopes_of(const Filter& filter, const GroupMember& member,
                                                   const Particles& particles,
                                                   const Forecast& forecast, const Usage& usage,
                                                   const Detection& method,
                                                   const Interrupt& interrupt) const {
  RandomStream random(member.key, member.flights_flown, Purpose::kSlopePoints);
  const Columns slopes = size_and_life_slopes(
      filter, member, usage,
      particles.scores.select(systematic_resample(forecast.weights(), kGainSlopePoints, random)),
      interrupt);

  // Given the common part, the tail's own evidence leaves its scores this precision.
  const Eigen::Index shared = std::ssize(own_variances_);
  Eigen::VectorXd prior_precision = Eigen::VectorXd::Ones(eigen_size(slopes.columns()));
  prior_precision.head(shared) = as_vector(own_variances_).cwiseInverse();
  Eigen::MatrixXd precision = prior_precision.asDiagonal();
  if (const LikelihoodMessage& message = member.own->message; !message.empty()) {
    precision += as_matrix(message.slopes).transpose() * as_matrix(message.slopes);
  }
  const Eigen::MatrixXd spread = precision.llt().solve(as_matrix(slopes).transpose());
  const Eigen::MatrixXd common = (prior_precision.asDiagonal() * spread).topRows(shared);
  const Eigen::Vector2d own = (as_matrix(slopes) * spread).diagonal();
  const Eigen::Vector2d total =
      own + (common.transpose() * as_matrix(covariance_) * common).diagonal();

  const double share = expected_variance_share(forecast.crack_size(), method);
  const double scale = std::sqrt(share / std::max(share * own[0] + (1 - share) * total[0], 1e-300));
  return {to_vector(common.col(1)), to_vector(scale * common.col(0)), total[1]};
}

void InformationGain::add(const Slopes& slopes) {
  as_matrix(life_gram_) += as_vector(slopes.life) * as_vector(slopes.life).transpose();
}

double InformationGain::variance_removed(const Slopes& slopes) const {
  const Eigen::VectorXd reach = as_matrix(covariance_) * as_vector(slopes.finding);
  const double for_others =
      reach.dot(as_matrix(life_gram_) * reach) - std::pow(reach.dot(as_vector(slopes.life)), 2);
  return std::max(for_others, 0.0) / (1 + reach.dot(as_vector(slopes.finding)));
}

void InformationGain::condition_on(const Slopes& slopes) {
  const Eigen::VectorXd reach = as_matrix(covariance_) * as_vector(slopes.finding);
  as_matrix(covariance_) -= reach * reach.transpose() / (1 + reach.dot(as_vector(slopes.finding)));
}

}  // namespace fleettwin
