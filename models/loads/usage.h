#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include "models/loads/cycle.h"
#include "models/loads/scatter.h"

namespace fleettwin {

/// A named figure of the time series model that was fitted to a usage.
struct LoadStatistic {
  std::string name;
  double value = 0;
};

/// Equal loads, one after another.
struct LoadRun {
  double load = 0;
  double count = 1;

  bool operator==(const LoadRun&) const = default;
};

/// What a damage model keeps of some flights. The fields add across flights.
struct LoadTotals {
  double flights = 0;
  double cycles = 0;
  /// Each flight's damage to a typical crack, in any unit, with its square, its cube and its
  /// largest. They measure how much flights differ.
  double severity = 0;
  double squared_severity = 0;
  double cubed_severity = 0;
  double largest_severity = 0;
  /// The model's own sums. Empty stands for all zero.
  std::vector<double> sums;
  /// Of each flight's largest stress: the sum, the sum of squares, and the largest.
  double peak = 0;
  double squared_peak = 0;
  double largest_peak = 0;
  /// What the model carries from the last of these flights into the next, such as the plastic
  /// zone of an overload. Empty for most models.
  std::vector<double> carryover;
  /// Every load in order, for a model that steps through them.
  std::vector<LoadRun> series;

  /// Of one flight, without a model's sums.
  static LoadTotals of(std::span<const Cycle> flight);

  /// Of the one flight.
  void set_severity(double value);

  /// The severity, or for a model that has none, the sum of its loads' cubes.
  double damage_index() const;

  /// `more` must follow these flights.
  LoadTotals& operator+=(const LoadTotals& more);
  /// What `part` of `whole` equal flights would have had.
  LoadTotals share(double part, double whole) const;
  /// So many flights like these, each with `factor` times the damage and the same peak.
  LoadTotals resampled(double count, double factor = 1) const;

  bool operator==(const LoadTotals&) const = default;
};

/// The doubt about flying that was estimated, and not recorded. Its damage is scaled by
/// exp(log_sd × z). One score z holds for all of a tail's flying from one source, so the doubt does
/// not average out as flights or inspections add up.
struct SeverityDoubt {
  enum Source : std::uint8_t { kPriorService, kLogbook, kSources };

  /// Of the damage of all the flights in question.
  double share = 0;
  double log_sd = 0;

  /// What it adds to a factor of one on all those flights.
  double excess(double score) const { return share * std::expm1(log_sd * score); }
};

using SeverityDoubts = std::array<SeverityDoubt, SeverityDoubt::kSources>;

inline bool has_any(const SeverityDoubts& doubts) {
  return std::ranges::any_of(doubts, [](const auto& it) { return it.share * it.log_sd > 0; });
}

/// Flights whose loads are estimated.
struct EstimatedLoads {
  /// `more` must follow these flights.
  void add(const LoadTotals& more, SeverityDoubt::Source source, double log_sd);

  /// Their doubts, among flights whose severities add up to `whole`.
  SeverityDoubts doubts(double whole) const;

  LoadTotals totals;
  /// By source, the sums of the damage index and of that × log_sd.
  std::array<double, SeverityDoubt::kSources> severities{};
  std::array<double, SeverityDoubt::kSources> weighted_sds{};
};

/// The flights from which unrecorded and future flights are taken to be drawn, independently.
struct Usage {
  LoadTotals totals;
  /// How many flights' worth of evidence says what the mean flight is. It is infinite for a
  /// spectrum that the user prescribes.
  double evidence = 0;
  SeverityDoubts doubts;
  /// In place of those, for a model that steps through loads: the sd of ln of a factor on them all.
  double load_log_sd = 0;

  static Usage recorded(const LoadTotals& totals) { return {totals, totals.flights}; }

  bool known() const { return totals.flights > 0; }
};

/// A Gumbel distribution of one flight's largest stress.
struct Peaks {
  double location = 0;
  double scale = 0;

  /// Fits the moments. The scale is then widened until the largest peak is no rarer than it was
  /// among these flights, which moments alone would not ensure.
  static Peaks of(const LoadTotals& totals);
};

/// A run of flights to move particles through.
struct FlightInterval {
  /// The model's sums, or their expectation where flights are drawn from a usage.
  std::vector<double> sums;
  Scatter scatter;
  double flights = 0;
  Peaks peaks;
  /// The same flights in consecutive parts, for a model to which their order matters. The parts'
  /// scatter is not read.
  std::vector<FlightInterval> parts;
  /// For a model that steps through loads: the recorded ones, and then so many flights of a usage.
  std::vector<LoadRun> series;
  double drawn = 0;
  std::shared_ptr<const Usage> usage;

  /// Only for a model with LoadRequirements::keeps_severity_doubts.
  SeverityDoubts doubts;
  /// Whether an earlier interval of the path had any, so that their scores are in the state.
  bool are_doubts_drawn = false;
};

/// The recorded flights together with `drawn` flights from `usage`. The variance counts both the
/// scatter of the flights and the uncertainty of their mean. An unknown usage adds nothing.
FlightInterval make_interval(const LoadTotals& recorded, double drawn = 0, const Usage& usage = {});

/// The same with estimated flights too. Unless the model `keeps_doubts`, theirs widens the scatter,
/// and so is independent from one interval to the next.
FlightInterval make_interval(const EstimatedLoads& estimated, bool keeps_doubts,
                             const LoadTotals& recorded, double drawn, const Usage& usage);

/// Adds loads to an interval's flights. One with no flights gets one, to bear them.
void add_loads(const LoadTotals& more, FlightInterval& interval);

/// That of `drawn` flights from `usage`, as in make_interval.
Scatter scatter_of(double drawn, const Usage& usage);

/// The n at which n flights, with Scatter::total at `noise` and `score`, add up to `mean_flights`
/// mean flights.
double flights_to_accumulate(double mean_flights, const Usage& usage, double noise, double score);

}  // namespace fleettwin
