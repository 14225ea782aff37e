#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

namespace fleettwin {

struct Normal {
  double mean = 0;
  double sd = 0;
};

/// A level that moves by its drift in every step, where both also take a Gaussian step.
struct WienerProcess {
  Normal level;
  Normal drift;
  /// The sds of those two steps.
  double level_noise = 0;
  double drift_noise = 0;

  /// What so many steps add to the covariance of the level and the drift: the level's variance, the
  /// covariance, and the drift's variance.
  std::array<double, 3> noise_over(double steps) const;
};

/// A Kalman filter for a WienerProcess that is measured at any steps.
///
/// The self-calibrating kind (Guo, Zhang and Wang 2022) also allows for an unknown input that is
/// nearly constant, and takes the last correction as what it had missed of that input. That is a
/// filter on the state and the input together, with one gain for both. Joseph's form then gives the
/// paper's equations 14 and 15, and holds for unequal steps too.
class DriftFilter {
 public:
  enum class Kind : std::uint8_t { kPlain, kSelfCalibrating };

  /// The means of the level, the drift and their two inputs; their covariance; the steps since the
  /// last measurement; and the number of measurements.
  using Numbers = std::array<double, 22>;

  /// `process` must outlive the filter.
  DriftFilter(Kind kind, const WienerProcess& process);

  void wait(double steps);
  void measure(double value, double sd);
  /// Allows for a jump in the level, which then says nothing about the drift.
  void allow_jump(double sd);
  /// Starts afresh from the priors, but keeps a drift that was found to be faster.
  void restart();

  Normal level() const { return estimate(0); }
  Normal drift() const { return estimate(1); }
  /// On the level, in each step.
  Normal input() const { return estimate(2); }
  /// Of the level and the drift.
  double correlation() const;

  const Numbers& numbers() const { return numbers_; }
  void load(std::span<const double> numbers) { std::ranges::copy(numbers, numbers_.begin()); }

 private:
  Normal estimate(int which) const;
  /// The numbers after the steps since the last measurement, which count as one long step.
  Numbers predicted() const;

  Kind kind_;
  const WienerProcess* process_;
  Numbers numbers_{};
};

}  // namespace fleettwin
