#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "models/damage/sensor.h"
#include "models/loads/cycle.h"
#include "models/loads/usage.h"
#include "models/probability/columns.h"
#include "models/probability/random_stream.h"

namespace fleettwin {

/// Which of the fleet's correlations a normal score shares with other tails.
enum class ScoreKind : std::uint8_t { kParameter, kDiscrepancy };

/// What was done to a damaged part.
enum class Renewal : std::uint8_t { kNone, kRepair, kReplacement };

/// What a model asks of its flights, and what may be concluded from them.
struct ModelTraits {
  /// If not, a flight with no cycles stands for any flight.
  bool needs_loads = true;
  /// If not, heavier loads do not speed the damage.
  bool grows_by_loads = true;
  /// Whether intervals should come in parts.
  bool needs_order = false;
  /// Whether a flight's sums depend on the order of its cycles and on the flights before it.
  bool has_carryover = false;
  /// Whether a tail that has flown is known not to have failed.
  bool survival_is_evidence = true;
  /// Whether it steps through every load, with noise that one score seeds. A replay is then dear,
  /// and is not smooth in that score.
  bool is_stepwise = false;
  /// Whether the crack restarts from every measured size, in place of the posterior.
  bool restarts_at_measurements = false;
  /// Whether each column of the state takes only a few values. Empty if none does.
  std::vector<bool> discrete_states;

  std::vector<Sensor> sensors;
  /// The bandwidth with which an online filter lets the parameters evolve.
  double kernel_bandwidth = 0.3;

  /// Sensors may report after every flight, which is too often to replay lives. The filter then
  /// keeps no noise, and works on the particles where they stand.
  bool is_online() const { return !sensors.empty(); }
};

/// How damage grows at one control point, for whole columns of particles at once.
///
/// A particle is a row of standard normal scores. They fix its parameters, and with the loads
/// they fix its state. The model draws nothing itself, so a life can be replayed for any scores.
/// A model is immutable and safe to share between threads.
class DamageModel {
 public:
  /// At most this is the log survival of a particle that has certainly failed. It is finite and
  /// goes on falling with the damage, so that a filter can find its way back to survivors.
  static constexpr double kLogSurvivalOfFailed = -40;

  explicit DamageModel(ModelTraits traits) : traits_(std::move(traits)) {}
  DamageModel(const DamageModel&) = delete;
  DamageModel& operator=(const DamageModel&) = delete;
  virtual ~DamageModel() = default;

  const ModelTraits& traits() const { return traits_; }
  /// One entry for each score that the model reads.
  virtual std::span<const ScoreKind> score_kinds() const = 0;
  /// The quantity that each of those scores belongs to. Several may share one.
  virtual std::span<const std::string> score_names() const = 0;
  /// The names of the parameters that users know.
  virtual std::span<const std::string> parameter_names() const = 0;
  /// How many of the last of those change with time, as the state of a bolt does.
  virtual std::size_t changing_count() const { return 0; }
  /// A measured size above this is impossible.
  virtual double largest_size() const = 0;

  /// Reduces one flight's stress cycles to totals that add across flights.
  LoadTotals summarise(std::span<const Cycle> flight) const { return summarise_after(flight, {}); }
  /// The same after the flight whose totals hold `memory`. An empty memory is a fresh start.
  virtual LoadTotals summarise_after(std::span<const Cycle> flight,
                                     std::span<const double> memory) const = 0;

  /// Whether some loads lie beyond those that the model was built for.
  virtual bool extrapolates(const LoadTotals& /*totals*/) const { return false; }
  /// What the model learns of a usage, by name.
  virtual std::vector<Figure> describe(const Usage& /*usage*/) const { return {}; }

  /// Columns of `scores` beyond those of score_kinds() are ignored.
  virtual Columns parameters(const Columns& scores) const = 0;
  virtual Columns initial_state(const Columns& parameters) const = 0;
  std::size_t state_count() const {
    return initial_state(parameters(Columns(1, score_kinds().size()))).columns();
  }
  /// Gives the cracks the sizes that they are known to have, and keeps the rest of their state.
  virtual void restart(std::span<const double> sizes, Columns& state) const = 0;
  /// How many normal scores a particle needs for a repair or a replacement.
  virtual std::size_t renewal_noise_count() const = 0;
  /// Starts the damage afresh. The parameters stay, and with them what was learned.
  virtual void renew(Renewal renewal, std::span<const double> noise, Columns& state) const = 0;
  /// The present value of each of parameter_names().
  virtual Columns named_parameters(const Columns& parameters, const Columns& state) const = 0;

  /// How many normal scores a particle needs for what is random over the interval.
  virtual std::size_t noise_count(const FlightInterval& interval) const = 0;
  /// Moves `state` through the interval. `noise` holds that many columns of scores, end to end.
  /// Returns each particle's log probability of having come through. A failed one stays failed.
  virtual std::vector<double> propagate(const Columns& parameters, const FlightInterval& interval,
                                        std::span<const double> noise, Columns& state) const = 0;

  /// What an exact gauge would read. It keeps rising past failure, so that a filter can tell
  /// which of two failed particles is nearer to a measurement.
  virtual std::vector<double> readings(const Columns& state) const = 0;
  /// The size at which each particle fails, unless something else fails it sooner.
  virtual std::vector<double> critical_sizes(const Columns& parameters) const = 0;
  /// The crack sizes, with failed particles at their critical size.
  virtual std::vector<double> sizes(const Columns& parameters, const Columns& state) const;

  /// How many normal scores a particle needs for the rest of its life. Here and over an interval,
  /// the first is for the total load, so that equal scores give sizes that agree with the life.
  virtual std::size_t life_noise_count() const = 0;
  /// Flights to failure under a known usage: zero if failed, infinite if the usage does no harm.
  virtual std::vector<double> remaining_flights(const Columns& parameters, const Columns& state,
                                                const Usage& usage,
                                                std::span<const double> noise) const = 0;

  // The rest concerns only a model that has sensors.

  /// What an exact sensor would read. The default is the size.
  virtual std::vector<double> sense(std::size_t sensor, const Columns& parameters,
                                    const Columns& state) const;
  /// As propagate, on the way to an observation.
  virtual std::vector<double> track(const Columns& parameters, const FlightInterval& interval,
                                    RandomStream& random, Columns& state) const;
  /// Null for a model that particles must filter.
  virtual const GaussianFilter* gaussian_filter() const { return nullptr; }

 protected:
  /// The log survival of particles with these hazards, which have failed if they have reached their
  /// critical sizes.
  static std::vector<double> log_survival(std::span<const double> log_sizes,
                                          std::span<const double> critical,
                                          std::vector<double> hazards);

 private:
  ModelTraits traits_;
};

}  // namespace fleettwin
