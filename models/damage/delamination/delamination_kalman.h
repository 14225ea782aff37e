#pragma once

#include "models/damage/delamination/delamination.h"
#include "models/damage/kalman_equations.h"

namespace fleettwin {

/// Two filters for each of a delamination's quantities.
///
/// The self-calibrating one (Guo, Zhang and Wang 2022) follows any input within a few readings, and
/// gives the level. Its drift cannot be told from its input, and is too noisy to forecast with. So
/// the drift comes from a plain filter, which takes an impact as a jump and not as faster growth.
///
/// A reading that is far below its forecast is rejected, unless it is the third such in a row.
///
/// A state is the size, the strain, and then their drifts.
class DelaminationKalman final : public KalmanEquations {
 public:
  explicit DelaminationKalman(DelaminationOptions options) : options_(std::move(options)) {}

  std::vector<double> initial_moments() const override;
  void predict(double flights, std::span<double> moments) const override;
  SensorDiagnosis correct(std::span<const SensorValue> values, double least_size,
                          std::span<double> moments) const override;
  void renew(std::span<double> moments) const override;
  Columns states(std::span<const double> moments, const Columns& standard) const override;

 private:
  DelaminationOptions options_;
};

}  // namespace fleettwin
