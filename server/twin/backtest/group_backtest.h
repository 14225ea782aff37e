#pragma once

#include <map>
#include <optional>
#include <vector>

#include "models/prognosis/scorecard.h"
#include "server/twin/backtest/timeline.h"

namespace fleettwin {

/// One method's forecasts of one target, on one basis.
struct Tally {
  Scorecard scorecard;
  /// For lives: one entry for each failure that could be judged.
  std::vector<double> alpha_lambda;
  std::vector<double> horizons;
};

struct TallyKey {
  v1::BacktestScore::Target target;
  bool is_uninspected;
  CouplingMethod method;

  auto operator<=>(const TallyKey&) const = default;
};

/// A tail whose history is replayed.
struct Subject {
  std::shared_ptr<const TailTwin> twin;
  std::optional<double> failure_flight;
};

struct RehearsalOptions {
  std::vector<CouplingMethod> methods;
  double alpha = 0.2;
  double life_share = 0.5;
};

struct Rehearsed {
  std::map<TallyKey, Tally> tallies;
  std::uint32_t skipped_inspections = 0;
};

/// Lives through the history of one coupling group at one control point again, in order of time.
/// Each forecast is made before the evidence that it is scored on is taken in. The results are
/// added to `results`.
void rehearse(const FleetModel& fleet, std::size_t point, const std::vector<Subject>& subjects,
              const Timeline& timeline, const RehearsalOptions& options, WorkerPool& pool,
              const Interrupt& interrupt, Rehearsed& results);

}  // namespace fleettwin
