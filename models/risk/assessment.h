#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "models/risk/cohort.h"
#include "models/risk/risk_curve.h"

namespace fleettwin {

enum class Estimator : std::uint8_t { kImportance, kSubset, kMonteCarlo };

/// What a risk curve will be asked. Effort goes where these need it, and other flights may be
/// unresolved.
struct RiskOptions {
  Estimator estimator = Estimator::kImportance;
  /// Flights from now, ascending.
  std::vector<std::uint32_t> flights;
  /// The curve must reach down to this probability in every interval.
  std::optional<double> limit;
  /// Sampling goes on until the errors at `flights` are this share of their values, or the budget
  /// is spent. Probabilities below kSmallestSought do not count.
  double relative_error = 0.05;

  static constexpr double kSmallestSought = 1e-12;
};

/// Samples each cohort's failure times from the `current` state, in batches that double until the
/// answers are precise enough.
RiskCurve assess_risk(const DamageModel& model, const TransportMap& current,
                      const FutureService& future, const RiskOptions& options,
                      const RandomStream& random, const Interrupt& interrupt = never_interrupt);

}  // namespace fleettwin
