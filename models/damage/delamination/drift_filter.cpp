#include "models/damage/delamination/drift_filter.h"

#include <algorithm>
#include <cmath>

#include <Eigen/Core>

namespace fleettwin {
namespace {

constexpr std::size_t kWaited = 20;
constexpr std::size_t kMeasurements = 21;

Eigen::Map<Eigen::Vector4d> mean_in(DriftFilter::Numbers& numbers) {
  return Eigen::Map<Eigen::Vector4d>(numbers.data());
}

Eigen::Map<Eigen::Matrix4d> covariance_in(DriftFilter::Numbers& numbers) {
  return Eigen::Map<Eigen::Matrix4d>(&numbers[4]);
}

}  // namespace

std::array<double, 3> WienerProcess::noise_over(double steps) const {
  const double wander = drift_noise * drift_noise * steps;
  const double before = std::max(steps - 1, 0.0);
  return {level_noise * level_noise * steps + wander * before * (2 * before + 1) / 6,
          wander * before / 2, wander};
}

DriftFilter::DriftFilter(Kind kind, const WienerProcess& process)
    : kind_(kind), process_(&process) {
  numbers_[1] = process.drift.mean;
  restart();
}

void DriftFilter::wait(double steps) {
  numbers_[kWaited] += steps;
}

DriftFilter::Numbers DriftFilter::predicted() const {
  Numbers now = numbers_;
  const double steps = now[kWaited];
  Eigen::Matrix4d motion = Eigen::Matrix4d::Identity();
  motion(0, 1) = motion(0, 2) = motion(1, 3) = steps;
  mean_in(now) = motion * mean_in(now);
  covariance_in(now) = motion * covariance_in(now) * motion.transpose();
  const auto [level, both, drift] = process_->noise_over(steps);
  covariance_in(now).topLeftCorner<2, 2>() += Eigen::Matrix2d{{level, both}, {both, drift}};
  now[kWaited] = 0;
  return now;
}

void DriftFilter::measure(double value, double sd) {
  const double steps = numbers_[kWaited];
  numbers_ = predicted();
  auto covariance = covariance_in(numbers_);
  Eigen::Vector4d gain = covariance.col(0) / (covariance(0, 0) + sd * sd);
  // The first correction is of the prior, not of an input.
  const bool calibrates =
      kind_ == Kind::kSelfCalibrating && numbers_[kMeasurements] > 0 && steps > 0;
  gain.tail<2>() = gain.head<2>() * (calibrates ? 1 / steps : 0);
  mean_in(numbers_) += gain * (value - numbers_[0]);
  Eigen::Matrix4d kept = Eigen::Matrix4d::Identity();
  kept.col(0) -= gain;
  covariance = kept * covariance * kept.transpose() + sd * sd * gain * gain.transpose();
  numbers_[kMeasurements] += 1;
}

void DriftFilter::allow_jump(double sd) {
  numbers_ = predicted();
  covariance_in(numbers_)(0, 0) += sd * sd;
}

void DriftFilter::restart() {
  numbers_ = {process_->level.mean, std::max(process_->drift.mean, numbers_[1])};
  covariance_in(numbers_)(0, 0) = std::pow(process_->level.sd, 2);
  covariance_in(numbers_)(1, 1) = std::pow(process_->drift.sd, 2);
}

Normal DriftFilter::estimate(int which) const {
  Numbers now = predicted();
  return {mean_in(now)[which], std::sqrt(std::max(covariance_in(now)(which, which), 0.0))};
}

double DriftFilter::correlation() const {
  Numbers now = predicted();
  const double both = level().sd * drift().sd;
  return both > 0 ? std::clamp(covariance_in(now)(0, 1) / both, -1.0, 1.0) : 0;
}

}  // namespace fleettwin
