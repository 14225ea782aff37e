#include "models/inference/message.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>

#include "models/inference/likelihood.h"
#include "models/inference/replay.h"
#include "models/inference/slopes.h"
#include "models/inference/weights.h"
#include "models/probability/eigen_view.h"
#include "models/probability/vector_math_kernel.h"

namespace fleettwin {
namespace {

constexpr std::size_t kMessageSlopePoints = 64;
// A directional likelihood averages the likelihood over this many draws across its direction.
constexpr std::size_t kCrossDraws = 32;

// Each step's sizes side by side, as logarithms where nothing was measured.
Columns predicted_sizes(const DamageModel& model, std::span<const FilterStep> steps,
                        const Columns& scores) {
  Replay paths = replay(model, steps, scores);
  for (std::size_t index = 0; index < steps.size(); ++index) {
    if (!steps[index].observation.is_sized()) {
      take_logarithms(paths.sizes[index].values());
    }
  }
  return paths.all_sizes();
}

// Posterior means of ln size, and of the derivatives in it of an unsized finding's log likelihood.
struct LocalFit {
  double log_size = 0;
  double slope = 0;
  double steepness = 0;
  double curvature = 0;

  LocalFit(const Observation& observation, std::span<const double> log_sizes,
           std::span<const double> weights) {
    constexpr double kStep = 0.05;
    const auto shifted = [&](double shift) {
      std::vector<double> sizes(log_sizes.size());
      std::ranges::transform(log_sizes, sizes.begin(), [shift](double x) { return x + shift; });
      exponentiate(sizes);
      return log_likelihood(observation, Columns::of(sizes));
    };
    const std::vector<double> below = shifted(-kStep);
    const std::vector<double> at = shifted(0);
    const std::vector<double> above = shifted(kStep);
    for (std::size_t i = 0; i < weights.size(); ++i) {
      // The differences are clamped, as the log likelihood of an impossible size is near −∞.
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

// One row of a message: a measured size, or an unsized finding.
struct MessageRow {
  const Observation* observation;
  // Null for an unsized finding.
  const Measurement* measured;
  // Of predicted_sizes().
  Eigen::Index column;
};

std::vector<MessageRow> message_rows(std::span<const FilterStep> steps, std::size_t size_count) {
  std::vector<MessageRow> rows;
  for (std::size_t index = 0; index < steps.size(); ++index) {
    const auto& [observation, diagnosis] = steps[index];
    if (!diagnosis.is_assimilated || !observation.is_inspection()) {
      continue;
    }
    for (const Measurement& measured : observation.measurements) {
      rows.push_back({&observation, &measured, eigen_size(index * size_count + measured.which)});
    }
    if (!observation.is_sized()) {
      rows.push_back({&observation, nullptr, eigen_size(index * size_count + kMainSize)});
    }
  }
  return rows;
}

// The tail's posterior, with its predicted sizes and their mean slopes in the scores.
struct Linearisation {
  std::span<const FilterStep> steps;
  std::vector<MessageRow> rows;
  std::vector<double> weights;
  Columns sizes;
  Columns slopes;
};

std::optional<DirectionalLikelihood> make_directional(const DamageModel& model,
                                                      const Linearisation& own,
                                                      RandomStream& random) {
  Eigen::VectorXd direction = Eigen::VectorXd::Zero(eigen_size(own.slopes.columns()));
  for (const MessageRow& row : own.rows) {
    const LocalFit local(*row.observation, own.sizes[row.column], own.weights);
    direction += (local.steepness + 1e-30) * as_matrix(own.slopes).row(row.column).transpose();
  }
  if (direction.norm() == 0) {
    return std::nullopt;
  }
  direction.normalize();

  const Columns half = random.normal_columns(kCrossDraws / 2, direction.size());
  Eigen::MatrixXd across(kCrossDraws, direction.size());
  across << as_matrix(half), -as_matrix(half);
  across -= across * direction * direction.transpose();
  Columns scores(DirectionalLikelihood::kPoints * kCrossDraws, direction.size());
  for (std::size_t point = 0; point < DirectionalLikelihood::kPoints; ++point) {
    as_matrix(scores).middleRows(eigen_size(point * kCrossDraws), kCrossDraws) =
        across.rowwise() + DirectionalLikelihood::place(point) * direction.transpose();
  }
  const std::vector<double> logs = log_likelihood(own.steps, replay(model, own.steps, scores));
  DirectionalLikelihood directional{to_vector(direction)};
  for (std::size_t point = 0; point < DirectionalLikelihood::kPoints; ++point) {
    directional.log_likelihoods.push_back(
        log_sum_exp(std::span(logs).subspan(point * kCrossDraws, kCrossDraws)));
  }
  return directional;
}

LikelihoodMessage make_gaussian(const Linearisation& own, const Columns& scores) {
  std::vector<double> measured;
  std::vector<double> variances;
  std::vector<Eigen::Index> columns;
  for (const MessageRow& row : own.rows) {
    columns.push_back(row.column);
    if (row.measured != nullptr) {
      measured.push_back(row.measured->size);
      variances.push_back(std::pow(row.measured->floored_sd(), 2));
    } else {
      const LocalFit local(*row.observation, own.sizes[row.column], own.weights);
      measured.push_back(local.log_size + local.slope / local.precision());
      variances.push_back(1 / local.precision());
    }
  }
  const Eigen::MatrixXd slopes = as_matrix(own.slopes)(columns, Eigen::all);
  Eigen::MatrixXd unexplained = as_matrix(own.sizes)(Eigen::all, columns);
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

std::vector<double> LikelihoodMessage::log_likelihood(const Columns& scores) const {
  Eigen::MatrixXd errors = as_matrix(scores) * as_matrix(slopes).transpose();
  errors.rowwise() -= as_vector(values).transpose();
  return to_vector(-0.5 * errors.rowwise().squaredNorm());
}

LikelihoodMessage linearise_likelihood(const DamageModel& model, const Belief& belief,
                                       StreamKey key) {
  Linearisation own{belief.steps,
                    message_rows(belief.steps, model.description().largest_sizes.size())};
  if (own.rows.empty() || model.score_kinds().empty()) {
    return {};
  }
  const Columns& scores = belief.particles.scores;
  const Predictor predict = [&](const Columns& trial) {
    return predicted_sizes(model, own.steps, trial);
  };
  RandomStream random(key, belief.steps.back().observation.after_flight, Purpose::kMessage);
  own.weights = normalise(belief.particles.log_weights);
  own.sizes = predict(scores);
  own.slopes = mean_slopes(
      predict, scores.select(systematic_resample(own.weights, kMessageSlopePoints, random)),
      model.description().numerics.slope_step);
  const bool has_size = std::ranges::any_of(own.rows, &MessageRow::measured);
  return has_size ? make_gaussian(own, scores)
                  : LikelihoodMessage{.directional = make_directional(model, own, random)};
}

}  // namespace fleettwin
