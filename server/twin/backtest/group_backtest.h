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
struct ScoredTail {
  std::shared_ptr<const TailTwin> twin;
  std::optional<double> failure_flight;
};

struct BacktestOptions {
  std::vector<CouplingMethod> methods;
  double alpha = 0.2;
  double life_share = 0.5;
};

struct BacktestResults {
  std::map<TallyKey, Tally> tallies;
  std::uint32_t skipped_inspections = 0;
};

/// Replays the history of one coupling group at one control point, in order of time.
/// Each forecast is made before the evidence that it is scored on is taken in. The results are
/// added to `results`.
void backtest_group(const FleetModel& fleet, std::size_t point,
                    const std::vector<ScoredTail>& scored_tails, const Timeline& timeline,
                    const BacktestOptions& options, WorkerPool& pool, const Interrupt& interrupt,
                    BacktestResults& results);

}  // namespace fleettwin
