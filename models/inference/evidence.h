#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "models/damage/damage_model.h"
#include "models/inference/detection.h"
#include "models/loads/usage.h"
#include "models/probability/columns.h"
#include "models/probability/random_stream.h"

namespace fleettwin {

enum class Finding : std::uint8_t {
  /// A crack was measured. The numbers enter the digests that name snapshots.
  kSized = 0,
  kNothing = 1,
  /// A crack was reported, but not measured.
  kFound = 2,
  /// There was only a renewal, or only a sensor reading.
  kNotInspected = 3,
};

/// One size as an inspection measured it, with Gaussian error.
struct Measurement {
  double size = 0;
  double sd = 0;
  /// Among the model's measurable sizes.
  std::size_t which = kMainSize;

  /// The sd that inference uses: no model is exact to better than 1e-4 of a size.
  double floored_sd() const { return std::max(sd, 1e-4 * size); }
};

/// All that is known of a control point after one flight, and the flying that led up to it. The
/// sensors were read first, then came the inspection, and last the renewal.
struct Observation {
  /// Counted since the airframe was new.
  std::uint32_t after_flight = 0;
  /// A sized finding has one or more, each of another size. Other findings have none.
  std::vector<Measurement> measurements;
  /// The flights since the previous observation.
  FlightInterval interval;
  /// False if too little is known of the flights so far to learn anything from the growth.
  bool loads_known = true;
  Finding finding = Finding::kSized;
  /// The inspection's POD. It may be null for a sized finding.
  std::shared_ptr<const Detection> method;
  Renewal renewal = Renewal::kNone;
  std::vector<SensorValue> sensor_values;
  /// A doubtful finding reweights nothing, and can only make the crack longer.
  bool is_quarantined = false;
  /// How many earlier observations have the same `after_flight`.
  std::uint32_t ordinal = 0;

  /// Its own random numbers.
  RandomStream random(StreamKey key, Purpose purpose) const {
    const RandomStream stream(key, after_flight, purpose);
    return ordinal == 0 ? stream : stream.branch(kFirstOrdinalBranch + ordinal);
  }

  /// Beyond the branches that filters take.
  static constexpr std::uint64_t kFirstOrdinalBranch = std::uint64_t{1} << 40;

  /// Whether the finding has a likelihood to reweight by.
  bool can_reweight() const { return loads_known && !is_quarantined; }
  bool is_evidence() const { return is_inspection() || !sensor_values.empty(); }
  bool is_sized() const { return finding == Finding::kSized; }
  bool is_inspection() const { return finding != Finding::kNotInspected; }
  bool has_crack() const { return is_sized() || finding == Finding::kFound; }
  /// All zero if the main size was not measured.
  Measurement main_measurement() const {
    const auto found = std::ranges::find(measurements, kMainSize, &Measurement::which);
    return found == measurements.end() ? Measurement() : *found;
  }
};

/// How an observation compared with the filter's forecast, and what the filter did with it.
struct Diagnosis {
  /// Whether its likelihood is a factor of the posterior.
  bool is_assimilated = true;
  /// Whether the sizes were drawn afresh about the finding, as the model cannot lead there.
  bool restarts = false;
  /// The predictive probability of a measurement at least this large. For an unsized finding, half
  /// the probability of the same finding counts (a mid-p value).
  double exceedance = 0.5;
  /// The forecast of the main size, at the levels of kBandLevels.
  std::array<double, 3> forecast{};
  /// False if tempering ran out of stages.
  bool converged = true;
  /// The predictive probability that the method reports a crack.
  double detection = 0;
  /// The posterior mean and sd of each of the model's named parameters.
  std::vector<double> parameter_means;
  std::vector<double> parameter_sds;
  SensorDiagnosis sensors;

  static constexpr std::array<double, 3> kBandLevels{0.05, 0.5, 0.95};
  static constexpr double kSurprise = 0.001;
  /// A posterior mean this many of a measurement's sds away from it has not explained it.
  static constexpr double kUnexplainedSds = 4;

  bool is_surprising() const { return exceedance < kSurprise || exceedance > 1 - kSurprise; }
};

/// If less of the weight than this has survived, the tail has outlived its model, and the few
/// survivors are no guide to it.
inline constexpr double kLeastSurvivingShare = 0.02;

struct FilterStep {
  Observation observation;
  Diagnosis diagnosis;
};

/// Weighted particles at the last observation, or at entry into service. A row is a particle.
struct Particles {
  /// The model's scores, followed by any noise that the filter keeps: see replay().
  Columns scores;
  Columns state;
  std::vector<double> log_weights;
  /// A Kalman filter's means and covariances, from which the state is drawn. Otherwise empty.
  std::vector<double> moments;

  /// The scores and then the state, as one table for a move to treat alike.
  Columns joined() const {
    Columns both = scores;
    both.append(state);
    return both;
  }

  void assign_joined(const Columns& both) {
    state = both.slice(scores.columns(), state.columns());
    scores = both.slice(0, scores.columns());
  }

  std::size_t bytes() const {
    return (scores.values().size() + state.values().size() + log_weights.size()) * sizeof(double);
  }
};

/// The posterior of one control point of one tail, given that tail's own observations.
struct Belief {
  Particles particles;
  std::vector<FilterStep> steps;
};

}  // namespace fleettwin
