#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "models/damage/capabilities.h"
#include "models/probability/random_stream.h"

namespace fleettwin {

/// Which of the fleet's two correlations applies to a normal score.
enum class ScoreKind : std::uint8_t { kParameter, kDiscrepancy };

/// The index of the size that POD curves, the critical size and reported answers refer to.
inline constexpr std::size_t kMainSize = 0;

/// Where a part has no stated end, a size above this many critical sizes is taken for a unit error.
inline constexpr double kLargestMultipleOfCritical = 10;

/// What a model needs of the flights that drive it.
struct LoadRequirements {
  /// If not, a flight with no recorded cycles is as good as any other.
  bool needs_loads = true;
  /// If not, heavier loads do not speed the damage.
  bool grows_by_loads = true;
  /// Whether a FlightInterval must come in consecutive parts, and not only as one sum.
  bool needs_flight_order = false;
  /// Whether a flight's cycles must come in the order of their peaks.
  bool needs_cycle_order = false;
  /// Whether a flight's sums depend on the flights before it, through LoadTotals::carryover.
  bool has_carryover = false;
  /// Whether it reads FlightInterval::doubts, and from then on has their scores as the last
  /// columns of its state.
  bool keeps_severity_doubts = false;
};

/// How a model's results respond to its scores. The defaults suit a model in closed form.
struct Numerics {
  /// False if a noise score only seeds a generator. A score of zero is then no central path, and no
  /// line through the noise scores is continuous.
  bool is_smooth_in_noise = true;
  /// The step in a score for finite differences.
  double slope_step = 1e-5;
  /// The default sample count of a sensitivity analysis.
  std::uint32_t sobol_samples = 16'384;
};

/// What does not change about a model.
struct ModelDescription {
  /// The kind and the name of each score that fixes the parameters. Several may share a name.
  std::vector<ScoreKind> score_kinds;
  std::vector<std::string> score_names;
  /// The columns of named_parameters(). The last `changing_count` of them change with time.
  std::vector<std::string> parameter_names;
  std::size_t changing_count = 0;
  /// One for each size that an inspection can measure, such as a length and a depth: the value
  /// above which a measurement is impossible.
  std::vector<double> largest_sizes;
  /// Which columns of the state take only a few values. Empty if none does.
  std::vector<bool> discrete_states;
  /// The noise scores that flights_to_limit() reads for each particle.
  std::size_t life_noise_count = 1;
  /// Whether a tail that is still flying is known not to have failed.
  bool survival_is_evidence = true;
  LoadRequirements loads;
  Numerics numerics;
  Capabilities capabilities;
};

/// How damage grows at one control point, for whole columns of particles at once:
///
///     θ = parameters(z),   x₀ = initial_state(θ),   xₖ = propagate(θ, loadsₖ, wₖ, xₖ₋₁)
///
/// The scores z and the noise w are standard normal. The caller draws them, so a particle's path
/// can be replayed or varied. A model is immutable and safe to share between threads.
class DamageModel {
 public:
  /// A particle that has certainly failed has at most this log survival. The value is finite and
  /// keeps falling with the damage, so that a filter has a gradient back to the survivors.
  static constexpr double kLogSurvivalOfFailed = -40;

  DamageModel() = default;
  DamageModel(const DamageModel&) = delete;
  DamageModel& operator=(const DamageModel&) = delete;
  virtual ~DamageModel() = default;

  /// Reduces one flight's stress cycles to totals that add across flights. `carryover` is that of
  /// the flight before, and is empty for a fresh start.
  virtual LoadTotals summarise_after(std::span<const Cycle> flight,
                                     std::span<const double> carryover) const = 0;

  /// Columns of `scores` beyond those of score_kinds() are ignored.
  virtual Columns parameters(const Columns& scores) const = 0;
  virtual Columns initial_state(const Columns& parameters) const = 0;

  /// The noise scores that propagate() reads for each particle.
  virtual std::size_t noise_count(const FlightInterval& interval) const = 0;
  /// Moves `state` through the interval. `noise` holds its columns end to end. Returns each
  /// particle's log probability of surviving, whatever the way of failing. A failed one stays so.
  virtual std::vector<double> propagate(const Columns& parameters, const FlightInterval& interval,
                                        std::span<const double> noise, Columns& state) const = 0;

  /// A column for each measurable size. Sizes are positive, and keep rising past failure so that a
  /// filter can tell which of two failed particles is nearer to a measurement.
  virtual Columns sizes(const Columns& state) const = 0;
  /// Sets one size, held to the range that the model can represent.
  virtual void set_size(std::size_t which, std::span<const double> values,
                        Columns& state) const = 0;
  /// The main size at which each particle fails, unless something else fails it sooner.
  virtual std::vector<double> critical_sizes(const Columns& parameters) const = 0;

  /// Flights until the damage reaches its limit: zero if it has, and infinite if the usage does no
  /// harm. Here and in propagate() the first noise score is for the total load, so that equal
  /// scores give sizes that agree with the life.
  virtual std::vector<double> flights_to_limit(const Columns& parameters, const Columns& state,
                                               const Usage& usage,
                                               std::span<const double> noise) const = 0;

  /// The current value of each of parameter_names().
  virtual Columns named_parameters(const Columns& parameters, const Columns& state) const = 0;

  const ModelDescription& description() const { return description_; }
  const Capabilities& capabilities() const { return description_.capabilities; }
  std::span<const ScoreKind> score_kinds() const { return description_.score_kinds; }
  std::span<const std::string> parameter_names() const { return description_.parameter_names; }
  double largest_size(std::size_t which = kMainSize) const {
    return description_.largest_sizes[which];
  }
  /// Empty without a SensorCapability.
  std::span<const Sensor> sensors() const;
  /// False without a LoadModelCapability.
  bool extrapolates(const LoadTotals& totals) const;

  LoadTotals summarise(std::span<const Cycle> flight) const { return summarise_after(flight, {}); }
  /// As propagate(), with noise drawn from `random`.
  std::vector<double> propagate_at_random(const Columns& parameters, const FlightInterval& interval,
                                          RandomStream& random, Columns& state) const;

  std::vector<double> main_sizes(const Columns& state) const;
  /// The main sizes, with failed particles at their critical size.
  std::vector<double> capped_sizes(const Columns& parameters, const Columns& state) const;
  /// Brings sizes that a jitter or a failure has left out of range back into it.
  void clamp_sizes(Columns& state) const;

  /// The noise scores that remaining_flights() reads for each particle.
  std::size_t life_noise_count() const;
  /// Flights to failure under a known usage, by the damage's limit or by fracture.
  std::vector<double> remaining_flights(const Columns& parameters, const Columns& state,
                                        const Usage& usage, std::span<const double> noise) const;

 protected:
  /// For propagate(): −hazard, or below kLogSurvivalOfFailed from the critical size on.
  static std::vector<double> log_survival(std::span<const double> log_sizes,
                                          std::span<const double> critical,
                                          std::vector<double> hazards);

  /// A model's constructor fills it in.
  ModelDescription description_;
};

}  // namespace fleettwin
