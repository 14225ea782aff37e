#include "models/filters/moment_matching.h"

#include <algorithm>
#include <cmath>

#include <Eigen/Eigenvalues>

#include "models/inference/weights.h"
#include "models/probability/eigen_view.h"

namespace fleettwin {

Gaussian moments_of(const Particles& particles) {
  return Gaussian::of(particles.joined(), normalise(particles.log_weights));
}

LikelihoodMessage message_from_moments(const Particles& particles) {
  constexpr double kInformativeVariance = 0.85;
  constexpr double kInformativeShift = 0.5;
  const auto [mean, covariance] = Gaussian::of(particles.scores, normalise(particles.log_weights));
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> axes{Eigen::MatrixXd(as_matrix(covariance))};
  Eigen::MatrixXd slopes(0, std::ssize(mean));
  std::vector<double> values;
  for (Eigen::Index axis = 0; axis < std::ssize(mean); ++axis) {
    const double shift = axes.eigenvectors().col(axis).dot(as_vector(mean));
    if (axes.eigenvalues()[axis] < kInformativeVariance || std::abs(shift) > kInformativeShift) {
      const double variance = std::clamp(axes.eigenvalues()[axis], 1e-10, kInformativeVariance);
      const double slope = std::sqrt(1 / variance - 1);
      slopes.conservativeResize(slopes.rows() + 1, Eigen::NoChange);
      slopes.bottomRows(1) = slope * axes.eigenvectors().col(axis).transpose();
      values.push_back(shift / (variance * slope));
    }
  }
  return {to_columns(slopes), values};
}

Particles redraw_by_moments(const DamageModel& model, Particles particles,
                            const LikelihoodMessage& message, const ScoreMixture& prior,
                            StreamKey key) {
  const ScoreMixture posterior = message.empty() ? prior : prior.given(message, 1);
  const Gaussian moments = moments_of(particles);
  const Columns before = moments.rest_given(particles.scores);
  particles.scores = posterior.transport(
      RandomStream(key, 0, Purpose::kCoupling)
          .normal_columns(particles.scores.rows(), particles.scores.columns() + 1));
  const Columns after = moments.rest_given(particles.scores);
  as_matrix(particles.state) += as_matrix(after) - as_matrix(before);
  model.clamp_sizes(particles.state);
  return particles;
}

TransportMap gaussian_transport(const DamageModel& model, const Particles& particles) {
  const Gaussian moments = moments_of(particles);
  return {moments.mean.size(),
          [&model, moments, count = particles.scores.columns()](const Columns& standard) {
            const Columns drawn = moments.at(standard);
            TransportMap::Sample sample{model.parameters(drawn),
                                        drawn.slice(count, drawn.columns() - count),
                                        std::vector<double>(drawn.rows())};
            model.clamp_sizes(sample.state);
            return sample;
          }};
}

}  // namespace fleettwin
