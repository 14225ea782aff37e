#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "models/damage/damage_model.h"
#include "models/inference/detection.h"
#include "models/loads/usage.h"
#include "models/probability/columns.h"

namespace fleettwin {

enum class Finding : std::uint8_t {
  /// A crack was measured, with Gaussian error.
  kSized,
  kNothing,
  /// A crack was reported, but not measured.
  kFound,
  /// There was only a renewal, or only signals.
  kNotInspected,
};

/// What was found at a control point and then done to it, and the flying that led up to it.
struct Observation {
  std::uint32_t after_flight = 0;
  /// Only for a sized finding.
  double size = 0;
  double sd = 0;
  /// The flights since the observation before.
  FlightInterval interval;
  /// False if too little is known of the flights so far to learn anything from the growth.
  bool loads_known = true;
  Finding finding = Finding::kSized;
  /// It may be null for a sized finding.
  std::shared_ptr<const Detection> method;
  Renewal renewal = Renewal::kNone;
  /// What sensors read, before any inspection.
  std::vector<Signal> signals;

  bool is_evidence() const { return is_inspection() || !signals.empty(); }
  bool is_sized() const { return finding == Finding::kSized; }
  bool is_inspection() const { return finding != Finding::kNotInspected; }
};

/// What the filter made of an observation.
struct Diagnosis {
  /// Whether its likelihood is part of the posterior.
  bool weighs = true;
  /// Whether the crack starts again from the measurement, because the model cannot lead there.
  bool restarts = false;
  /// The probability of a reading at least this large, as forecast from earlier evidence. For an
  /// unsized finding, half the probability of the same finding counts.
  double exceedance = 0.5;
  /// That forecast of the size, at the levels of kBandLevels.
  std::array<double, 3> forecast{};
  /// False if tempering ran out of stages.
  bool converged = true;
  /// The forecast probability that the method reports a crack.
  double detection = 0;
  /// The mean and the sd of each of the model's named parameters, once the observation is in.
  std::vector<double> parameter_means;
  std::vector<double> parameter_sds;
  /// On the signals.
  Verdict verdict;

  static constexpr std::array<double, 3> kBandLevels{0.05, 0.5, 0.95};
  static constexpr double kSurprise = 0.001;
  /// A posterior this many of the measurement's sds away from it has not explained it.
  static constexpr double kUnexplainedSds = 4;

  bool is_surprising() const { return exceedance < kSurprise || exceedance > 1 - kSurprise; }
};

struct Step {
  Observation observation;
  Diagnosis diagnosis;
};

/// Weighted particles as they stand at the last observation, or at entry into service.
struct Particles {
  /// The model's scores, and then for each step in turn those of its noise, one for its new size
  /// if it restarts, and those of its renewal. An online model has only its own.
  Columns scores;
  Columns state;
  std::vector<double> log_weights;
  /// That of the model's Gaussian filter, which the states are drawn from.
  std::vector<double> memory;

  std::size_t bytes() const {
    return (scores.values().size() + state.values().size() + log_weights.size()) * sizeof(double);
  }
};

/// What one control point of one tail knows from its own inspections.
struct Belief {
  Particles particles;
  std::vector<Step> steps;
};

}  // namespace fleettwin
