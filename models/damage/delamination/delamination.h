#pragma once

#include <array>
#include <memory>

#include "models/damage/damage_model.h"
#include "models/damage/delamination/drift_filter.h"
#include "models/damage/delamination/failure_strain.h"
#include "models/probability/prior.h"

namespace fleettwin {

/// A delamination whose size and compressive strain are monitored (Guo, Zhang and Wang 2022). Both
/// are Wiener processes with a step for each flight, whatever its loads. The part fails when the
/// strain reaches the failure strain for its size, or at the critical size.
struct DelaminationOptions {
  struct Monitored {
    /// Its level noise must be positive.
    WienerProcess process;
    /// Of its sensor.
    double sd = 0;
  };

  /// The size, and the strain's magnitude.
  std::array<Monitored, 2> monitored;
  /// Its slope must not be positive.
  FailureStrain failure_strain;
  Prior critical_size = Prior::fixed(1e4);

  DriftFilter::Kind filter = DriftFilter::Kind::kSelfCalibrating;
  /// A reading this many sds above its forecast is an impact.
  double impact_sds = 4.5;
};

std::shared_ptr<const DamageModel> make_delamination(const DelaminationOptions& options);

}  // namespace fleettwin
