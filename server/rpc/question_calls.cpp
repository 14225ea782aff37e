// The calls that ask about twins.

#include "server/rpc/calls.h"
#include "server/twin/answers/estimate.h"
#include "server/twin/answers/explanation.h"
#include "server/twin/answers/life_answer.h"
#include "server/twin/answers/sensitivity_answer.h"
#include "server/twin/answers/twin_answer.h"
#include "server/twin/backtest/backtest.h"
#include "server/twin/risk/plan.h"
#include "server/twin/risk/risk_answer.h"

namespace fleettwin {

template <class Options>
std::shared_ptr<const FleetState> Calls::state_with(const TailId& id, Options options,
                                                    const Interrupt& interrupt) {
  auto fleet = engine_->state_for(id.fleet, options, interrupt);
  if (!fleet->tails.contains(id.tail)) {
    options.set_allow_stale(false);
    fleet = engine_->state_for(id.fleet, options, interrupt);
    fleet->record.tail(id.tail, Field("name"));
  }
  return fleet;
}

v1::Twin Calls::get_twin(const v1::GetTwinRequest& request, const Interrupt& interrupt) {
  const TailId id = parse_tail_name(request.name(), "name");
  const std::vector<double> levels = read_levels(request.quantiles(), Field("quantiles"));
  const auto fleet = state_with(id, request, interrupt);
  return engine_->run_query(interrupt, [&](const TwinContext& /*context*/) {
    return answer_twin(*fleet, *fleet->tails.at(id.tail), levels, interrupt);
  });
}

v1::RemainingLife Calls::get_remaining_life(const v1::GetRemainingLifeRequest& request,
                                            const Interrupt& interrupt) {
  const TailId id = parse_tail_name(request.name(), "name");
  const auto fleet = state_with(id, request.options(), interrupt);
  return answer_life(*fleet, *fleet->tails.at(id.tail), {request.options(), *fleet->record.model},
                     interrupt);
}

v1::ListRemainingLivesResponse Calls::list_remaining_lives(
    const v1::ListRemainingLivesRequest& request, const Interrupt& interrupt) {
  return rankings_.list(request, interrupt);
}

v1::Risk Calls::get_risk(const v1::GetRiskRequest& request, const Interrupt& interrupt) {
  const TailId id = parse_tail_name(request.name(), "name");
  const auto fleet = state_with(id, request.options(), interrupt);
  return engine_->run_query(interrupt, [&](const TwinContext& context) {
    return answer_risk(*fleet, *fleet->tails.at(id.tail), request, context, interrupt);
  });
}

v1::FleetRisk Calls::get_fleet_risk(const v1::GetFleetRiskRequest& request,
                                    const Interrupt& interrupt) {
  const auto fleet =
      engine_->state_for(parse_fleet_name(request.name(), "name"), request.options(), interrupt);
  return engine_->run_query(interrupt, [&](const TwinContext& context) {
    const std::vector<const TailTwin*> tails = fleet->in_service();
    const RiskQuestion question(request.options(), request.schedule(), *fleet, tails, context,
                                interrupt);
    return answer_fleet_risk(*fleet, tails, question, context, interrupt);
  });
}

v1::InspectionPlan Calls::plan_inspections(const v1::PlanInspectionsRequest& request,
                                           const Interrupt& interrupt) {
  const auto fleet =
      engine_->state_for(parse_fleet_name(request.name(), "name"), request.options(), interrupt);
  return engine_->run_query(interrupt, [&](const TwinContext& context) {
    return fleettwin::plan_inspections(*fleet, request, context, interrupt);
  });
}

v1::Explanation Calls::explain_life(const v1::ExplainLifeRequest& request,
                                    const Interrupt& interrupt) {
  const TailId id = parse_tail_name(request.name(), "name");
  const auto fleet = state_with(id, request.options(), interrupt);
  return engine_->run_query(interrupt, [&](const TwinContext& context) {
    return fleettwin::explain_life(*fleet, *fleet->tails.at(id.tail), request, *context.pool,
                                   interrupt);
  });
}

v1::Sensitivity Calls::get_sensitivity(const v1::GetSensitivityRequest& request,
                                       const Interrupt& interrupt) {
  const auto fleet =
      engine_->fleet_state(parse_fleet_name(request.name(), "name"), false, interrupt);
  return engine_->run_query(interrupt, [&](const TwinContext& /*context*/) {
    return answer_sensitivity(*fleet, request, interrupt);
  });
}

v1::BacktestFleetResponse Calls::backtest_fleet(const v1::BacktestFleetRequest& request,
                                                const Interrupt& interrupt) {
  const auto fleet =
      engine_->fleet_state(parse_fleet_name(request.name(), "name"), false, interrupt);
  return engine_->run_query(interrupt, [&](const TwinContext& context) {
    return backtest(*fleet, request, context, interrupt);
  });
}

void Calls::watch_fleet(const v1::WatchFleetRequest& request, const Interrupt& interrupt,
                        const std::function<bool(const v1::WatchFleetResponse&)>& send) {
  const FleetRecord record = ledger_->fleet(parse_fleet_name(request.name(), "name"));
  // A number that the fleet has not reached comes from an earlier fleet of this name.
  const bool is_ours = request.after_sequence() <= static_cast<std::uint64_t>(record.sequence);
  Sequence seen = is_ours ? static_cast<Sequence>(request.after_sequence()) : 0;
  Sequence wanted = record.sequence;
  const auto await = [&] {
    try {
      return engine_->updaters().await(record, wanted, interrupt);
    } catch (const Error& error) {
      // The twins go before the facts do, and come back if the disk then fails.
      if (error.code() != Code::kNotFound || !ledger_->outlasts_deletion(record)) {
        throw;
      }
      return engine_->updaters().await(record, wanted, interrupt);
    }
  };
  while (true) {
    // The state is let go before the write, which a slow reader can hold up for long.
    const auto changes = answer_changes(*await(), seen);
    if (!send(changes)) {
      return;
    }
    seen = static_cast<Sequence>(changes.sequence());
    wanted = seen + 1;
  }
}

}  // namespace fleettwin
