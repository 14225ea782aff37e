#pragma once

#include "models/damage/delamination/delamination.h"

namespace fleettwin {

/// Two filters for each of a delamination's quantities.
///
/// The self-calibrating one follows any input within a few readings, and gives the level. Its drift
/// cannot be told from its input, and is too noisy to forecast with. So the drift comes from a
/// plain filter, which takes an impact as a jump and not as faster growth.
///
/// A reading that is far below its forecast is set aside, unless it is the third such in a row.
///
/// A state is the size, the strain, and then their drifts.
class DelaminationFilter final : public GaussianFilter {
 public:
  explicit DelaminationFilter(DelaminationOptions options) : options_(std::move(options)) {}

  std::vector<double> first_memory() const override;
  Verdict update(double flights, std::span<const Signal> signals, double least_size,
                 std::span<double> memory) const override;
  void renew(std::span<double> memory) const override;
  Columns states(std::span<const double> memory, const Columns& standard) const override;

 private:
  DelaminationOptions options_;
};

}  // namespace fleettwin
