#pragma once

#include <span>
#include <vector>

#include "models/damage/sensor.h"
#include "models/probability/columns.h"

namespace fleettwin {

/// The Kalman filter (Kalman 1960) of a model whose state is linear and Gaussian. `moments` are its
/// means and covariances, in a layout of its own. The model's first sensor must read the main size,
/// so that a measured size is one more value of that sensor.
class KalmanEquations {
 public:
  KalmanEquations() = default;
  KalmanEquations(const KalmanEquations&) = delete;
  KalmanEquations& operator=(const KalmanEquations&) = delete;
  virtual ~KalmanEquations() = default;

  virtual std::vector<double> initial_moments() const = 0;
  /// The time update.
  virtual void predict(double flights, std::span<double> moments) const = 0;
  /// The measurement update. A value that would put the size far below `least_size` is rejected.
  virtual SensorDiagnosis correct(std::span<const SensorValue> values, double least_size,
                                  std::span<double> moments) const = 0;
  /// After a repair or a replacement.
  virtual void renew(std::span<double> moments) const = 0;
  /// Maps standard normal rows, as wide as the model's state, to draws of the state.
  virtual Columns states(std::span<const double> moments, const Columns& standard) const = 0;
};

}  // namespace fleettwin
