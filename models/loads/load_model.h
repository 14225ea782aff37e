#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "models/loads/arma.h"
#include "models/loads/level_chain.h"
#include "models/loads/usage.h"
#include "models/probability/particle_noise.h"

namespace fleettwin {

/// What some flights' loads say of the loads to come, one step at a time.
struct LoadModel {
  /// The first takes ARMA if it passes the Ljung-Box test and keeps the loads' mean cube to 2%,
  /// which skewed loads do not, and else the counting matrix.
  enum class Kind : std::uint8_t { kAutomatic, kArma, kCounting };

  /// Learns from at most 32,768 steps, in evenly spaced runs over the series, which must hold a
  /// step. A series that is short or constant always gets the counting matrix.
  LoadModel(std::span<const LoadRun> series, Kind kind);

  std::vector<LoadStatistic> statistics() const;

  /// It is there, used or not, if it could be fitted.
  std::optional<Arma> arma;
  /// It is there if it is used.
  std::optional<LevelChain> chain;
  /// The standard error of the mean load, as a share of it.
  double error_of_mean = 0;
};

/// One path of loads for each particle. It refers to the model.
class LoadPaths {
 public:
  /// Each path is scaled by its own error of the mean, whose variance is the model's times
  /// `variance_scale`, and by a lognormal factor with that `log_sd`.
  LoadPaths(const LoadModel& model, double variance_scale, ParticleNoise& noise, double log_sd = 0);

  /// The loads of the next step, which stands for 2^`doublings` of them.
  void next(std::size_t doublings, ParticleNoise& noise, std::span<double> loads);

 private:
  void next_arma(ParticleNoise& noise);

  const LoadModel* model_;
  std::vector<double> scales_;
  std::vector<std::size_t> levels_;
  /// The latest first, each a column of particles.
  std::vector<std::vector<double>> values_;
  std::vector<std::vector<double>> shocks_;
};

}  // namespace fleettwin
