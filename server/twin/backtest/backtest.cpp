#include "server/twin/backtest/backtest.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "proto/suggestion.h"
#include "server/twin/backtest/group_backtest.h"
#include "server/twin/definition/coupling_definition.h"
#include "server/twin/facts/flight_assembler.h"

namespace fleettwin {
namespace {

using Request = v1::BacktestFleetRequest;
// By control point and tail.
using Failures = std::map<std::pair<std::size_t, std::string>, double>;

BacktestOptions read_options(const Request& request) {
  BacktestOptions options;
  for (int i = 0; i < request.methods_size(); ++i) {
    const CouplingMethod method = build_method(request.methods(i), Field("methods")[i]);
    if (std::ranges::count(options.methods, method) == 0) {
      options.methods.push_back(method);
    }
  }
  if (options.methods.empty()) {
    options.methods = {CouplingMethod::kNone, CouplingMethod::kFleet, CouplingMethod::kPairwise};
  }
  if (request.has_alpha()) {
    options.alpha = Field("alpha").share(request.alpha());
  }
  if (request.has_life_share()) {
    options.life_share = Field("life_share").share(request.life_share());
  }
  return options;
}

Failures read_failures(const Request& request, const FleetRecord& fleet) {
  Failures failures;
  for (const Request::Failure& failure : request.failures()) {
    const Field field = Field("failures")[failures.size()];
    fleet.tail(failure.tail(), field / "tail");
    const std::size_t point =
        fleet.model->find_control_point(failure.control_point(), field / "control_point");
    (field / "failure_flight").within(failure.failure_flight(), 1, kLastFlightNumber);
    if (!failures.try_emplace({point, failure.tail()}, failure.failure_flight()).second) {
      field.refuse(fmt::format("tail {} fails twice at one control point", quote(failure.tail())));
    }
  }
  return failures;
}

// The tails that have something to score at one control point, by group.
std::map<std::string, std::vector<ScoredTail>> scored_tails_at(const FleetState& fleet,
                                                               std::size_t index,
                                                               const Failures& failures) {
  const ControlPoint& point = fleet.record.model->control_points[index];
  std::map<std::string, std::vector<ScoredTail>> groups;
  for (const auto& [tail, twin] : fleet.tails) {
    if (twin->points[index].life->is_changed) {
      continue;  // A replay goes by one tail's flights.
    }
    if (const auto failure = failures.find({index, tail}); failure != failures.end()) {
      const auto whole = static_cast<std::uint32_t>(failure->second);
      groups[point.group_of(tail)].push_back(
          {twin, failure->second - whole + twin->age_after(whole)});
    } else if (!twin->points[index].posterior->steps.empty()) {
      groups[point.group_of(tail)].push_back({twin});
    }
  }
  return groups;
}

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

void describe(const TallyKey& key, const Tally& tally, v1::BacktestScore& score) {
  score.set_method(describe(key.method));
  score.set_target(key.target);
  score.set_inspected(!key.is_uninspected);
  const Scorecard& card = tally.scorecard;
  score.set_forecasts(static_cast<std::uint32_t>(card.count()));
  score.set_bias(card.bias());
  score.set_rmse(card.rmse());
  score.set_crps(card.mean_crps());
  score.set_covered(card.covered());
  score.set_optimistic(key.target == v1::BacktestScore::LIFE ? card.below() : card.above());
  if (!tally.alpha_lambda.empty()) {
    score.set_alpha_lambda(mean_of(tally.alpha_lambda));
  }
  if (!tally.horizons.empty()) {
    score.set_prognostic_horizon(mean_of(tally.horizons));
  }
}

}  // namespace

v1::BacktestFleetResponse backtest(const FleetState& fleet, const Request& request,
                                   const TwinContext& context, const Interrupt& interrupt) {
  const FleetModel& model = *fleet.record.model;
  const BacktestOptions options = read_options(request);
  const Failures failures = read_failures(request, fleet.record);

  std::vector<const TailTwin*> scored;
  for (const auto& [tail, twin] : fleet.tails) {
    const auto is_its = [&name = tail](const auto& failure) {
      return failure.first.second == name;
    };
    if (!twin->point_facts->empty() || std::ranges::any_of(failures, is_its)) {
      scored.push_back(twin.get());
    }
  }
  const Timeline timeline(fleet, *context.journal, request.order(), scored);

  v1::BacktestFleetResponse response;
  response.set_sequence(fleet.record.sequence);
  response.set_order(timeline.order());
  for (std::size_t index = 0; index < model.control_points.size(); ++index) {
    BacktestResults results;
    for (const auto& [group, scored_tails] : scored_tails_at(fleet, index, failures)) {
      backtest_group(model, index, scored_tails, timeline, options, *context.pool, interrupt,
                     results);
    }
    response.set_skipped_inspections(response.skipped_inspections() + results.skipped_inspections);
    for (const auto& [key, tally] : results.tallies) {
      v1::BacktestScore& score = *response.add_scores();
      score.set_control_point(model.control_points[index].name);
      describe(key, tally, score);
    }
  }
  if (response.scores().empty()) {
    throw Error(Code::kFailedPrecondition,
                fmt::format("fleet {} has nothing to score; a backtest needs inspections or "
                            "failures, and the loads before them",
                            quote(fleet.record.name())));
  }
  return response;
}

}  // namespace fleettwin
