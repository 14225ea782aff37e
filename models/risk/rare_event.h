#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <vector>

#include "models/probability/columns.h"
#include "models/probability/random_stream.h"

namespace fleettwin {

/// What some rows of standard normal scores lead to. Each table has a column for each target, that
/// is, for each failure time whose distribution is wanted.
struct Outcomes {
  /// The logarithm of a factor on the row's probability, which may be −∞.
  Columns log_weights;
  /// The time to failure, whose earliest values are of interest. It must not have ties above one.
  Columns times;
  /// The probability that the inspection at the end of the target's interval reports a crack.
  Columns detections;
};

/// How far a sampler goes toward one target's early failures: until it has come down to both this
/// time and this probability mass.
struct StoppingRule {
  double time = 0;
  double mass = std::numeric_limits<double>::infinity();
  /// It ends at this mass in any case.
  double least_mass = 1e-14;

  bool is_reached(double reached_time, double reached_mass) const {
    return reached_mass < least_mass || reached_time < 1 ||
           (reached_time <= time && reached_mass <= mass);
  }
};

/// Several failure times as functions of one row of standard normal scores.
struct RareEventProblem {
  std::size_t dimension = 0;
  /// One for each target.
  std::vector<StoppingRule> stopping_rules;
  std::function<Outcomes(const Columns& scores)> run;
};

struct WeightedTime {
  double time = 0;
  double mass = 0;
  double detection = 0;
  /// In its batch's scores.
  std::size_t row = 0;
};

struct Batch {
  /// For each target, draws whose masses estimate the weighted probability of any range of times.
  std::vector<std::vector<WeightedTime>> targets;
  /// Empty unless all targets are drawn from the same rows.
  Columns scores;
};

/// Makes batches that are independent if their streams are. It refers to its problem.
using Sampler = std::function<Batch(RandomStream random)>;

/// Runs the rows, and scales each one's weight. Rows with no mass are left out.
Batch run_batch(const RareEventProblem& problem, Columns scores,
                std::span<const double> log_scales);

/// Plain Monte Carlo.
Sampler make_plain_sampler(const RareEventProblem& problem, std::size_t rows);

}  // namespace fleettwin
