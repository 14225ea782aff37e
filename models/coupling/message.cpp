#include "models/coupling/message.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>

#include "models/coupling/online_coupling.h"
#include "models/inference/likelihood.h"
#include "models/inference/replay.h"
#include "models/inference/slopes.h"
#include "models/inference/weights.h"
#include "models/probability/eigen_view.h"
#include "models/probability/vector_math_kernel.h"

namespace fleettwin {
namespace {

constexpr std::size_t kMessageSlopePoints = 64;
// A profile averages the likelihood over this many draws across its direction.
constexpr std::size_t kProfileDraws = 32;

// What an exact gauge reads at each step, as a logarithm where nothing was measured.
Columns gauge(const DamageModel& model, std::span<const Step> steps, const Columns& scores) {
  Columns readings = replay(model, steps, scores).readings;
  for (std::size_t index = 0; index < steps.size(); ++index) {
    if (!steps[index].observation.is_sized()) {
      take_logarithms(readings[index]);
    }
  }
  return readings;
}

// Posterior means of an unsized finding's log likelihood, as a function of log size.
struct Pull {
  double log_size = 0;
  double slope = 0;
  double steepness = 0;
  double curvature = 0;

  Pull(const Observation& observation, std::span<const double> log_sizes,
       std::span<const double> weights) {
    constexpr double kStep = 0.05;
    const auto shifted = [&](double shift) {
      std::vector<double> sizes(log_sizes.size());
      std::ranges::transform(log_sizes, sizes.begin(), [shift](double x) { return x + shift; });
      exponentiate(sizes);
      return log_likelihood(observation, sizes);
    };
    const std::vector<double> below = shifted(-kStep);
    const std::vector<double> at = shifted(0);
    const std::vector<double> above = shifted(kStep);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      // A drop to an impossible size is as good as any steep slope.
      const double down = std::clamp(below[i] - at[i], -2.0, 2.0);
      const double up = std::clamp(above[i] - at[i], -2.0, 2.0);
      log_size += weights[i] * log_sizes[i];
      slope += weights[i] * (up - down) / (2 * kStep);
      steepness += weights[i] * std::abs(up - down) / (2 * kStep);
      curvature += weights[i] * (up + down) / (kStep * kStep);
    }
  }

  double precision() const { return std::max({-curvature, slope * slope / 4, 1e-12}); }
};

// The tail's posterior, with its readings and their mean slopes in the scores.
struct Linearisation {
  std::span<const Step> steps;
  std::vector<double> weights;
  Columns readings;
  Columns slopes;
  std::vector<Eigen::Index> inspections;
};

std::optional<Profile> make_profile(const DamageModel& model, const Linearisation& own,
                                    RandomStream& random) {
  Eigen::VectorXd direction = Eigen::VectorXd::Zero(eigen_size(own.slopes.columns()));
  for (const Eigen::Index index : own.inspections) {
    const Pull pull(own.steps[index].observation, own.readings[index], own.weights);
    direction += (pull.steepness + 1e-30) * as_matrix(own.slopes).row(index).transpose();
  }
  if (direction.norm() == 0) {
    return std::nullopt;
  }
  direction.normalize();

  const Columns half = random.normal_columns(kProfileDraws / 2, direction.size());
  Eigen::MatrixXd across(kProfileDraws, direction.size());
  across << as_matrix(half), -as_matrix(half);
  across -= across * direction * direction.transpose();
  Columns scores(Profile::kPoints * kProfileDraws, direction.size());
  for (std::size_t point = 0; point < Profile::kPoints; ++point) {
    as_matrix(scores).middleRows(eigen_size(point * kProfileDraws), kProfileDraws) =
        across.rowwise() + Profile::place(point) * direction.transpose();
  }
  const std::vector<double> logs = log_likelihood(own.steps, replay(model, own.steps, scores));
  Profile profile{to_vector(direction)};
  for (std::size_t point = 0; point < Profile::kPoints; ++point) {
    profile.log_likelihoods.push_back(
        log_sum_exp(std::span(logs).subspan(point * kProfileDraws, kProfileDraws)));
  }
  return profile;
}

Message make_gaussian(const Linearisation& own, const Columns& scores) {
  std::vector<double> measured;
  std::vector<double> variances;
  for (const Eigen::Index index : own.inspections) {
    if (const Observation& observation = own.steps[index].observation; observation.is_sized()) {
      measured.push_back(observation.size);
      variances.push_back(std::pow(effective_sd(observation), 2));
    } else {
      const Pull pull(observation, own.readings[index], own.weights);
      measured.push_back(pull.log_size + pull.slope / pull.precision());
      variances.push_back(1 / pull.precision());
    }
  }
  const Eigen::MatrixXd slopes = as_matrix(own.slopes)(own.inspections, Eigen::all);
  Eigen::MatrixXd unexplained = as_matrix(own.readings)(Eigen::all, own.inspections);
  unexplained -= as_matrix(scores) * slopes.transpose();
  const Eigen::VectorXd intercepts = unexplained.transpose() * as_vector(own.weights);
  unexplained.rowwise() -= intercepts.transpose();
  unexplained.array().colwise() *= as_vector(own.weights).array().sqrt();
  Eigen::MatrixXd noise = unexplained.transpose() * unexplained;
  noise.diagonal() += as_vector(variances);

  const Eigen::LLT<Eigen::MatrixXd> root(noise);
  return {to_columns(root.matrixL().solve(slopes)),
          to_vector(root.matrixL().solve(as_vector(measured) - intercepts))};
}

}  // namespace

std::vector<double> Message::log_likelihood(const Columns& scores) const {
  Eigen::MatrixXd errors = as_matrix(scores) * as_matrix(slopes).transpose();
  errors.rowwise() -= as_vector(values).transpose();
  return to_vector(-0.5 * errors.rowwise().squaredNorm());
}

Message make_message(const DamageModel& model, const Belief& belief, StreamKey key) {
  if (model.score_kinds().empty()) {
    return {};
  }
  if (!can_replay(model, belief.steps)) {
    return message_from_moments(belief.particles);
  }
  Linearisation own{belief.steps};
  bool has_size = false;
  for (std::size_t index = 0; index < belief.steps.size(); ++index) {
    if (const auto& [observation, diagnosis] = belief.steps[index];
        diagnosis.weighs && observation.is_inspection()) {
      own.inspections.push_back(eigen_size(index));
      has_size = has_size || observation.is_sized();
    }
  }
  if (own.inspections.empty()) {
    return {};
  }
  const Columns& scores = belief.particles.scores;
  const Readings readings = [&](const Columns& trial) { return gauge(model, own.steps, trial); };
  RandomStream random(key, belief.steps.back().observation.after_flight, Purpose::kMessage);
  own.weights = normalise(belief.particles.log_weights);
  own.readings = readings(scores);
  own.slopes = mean_slopes(
      readings, scores.select(systematic_resample(own.weights, kMessageSlopePoints, random)),
      slope_step(model));
  return has_size ? make_gaussian(own, scores)
                  : Message{.profile = make_profile(model, own, random)};
}

}  // namespace fleettwin
