// The calls that ask about twins.

#include "proto/resource_name.h"
#include "server/rpc/api_service.h"
#include "server/rpc/rankings.h"
#include "server/twin/answers/distributions.h"
#include "server/twin/answers/explanation.h"
#include "server/twin/answers/life_answer.h"
#include "server/twin/answers/sensitivity_answer.h"
#include "server/twin/answers/twin_answer.h"
#include "server/twin/answers/usage_answer.h"
#include "server/twin/backtest/backtest.h"
#include "server/twin/planning/plan.h"
#include "server/twin/planning/report.h"
#include "server/twin/risk/risk_answer.h"

namespace fleettwin {
namespace {

// A state of the fleet that has the tail. If a stale one lacks it, it may just have been added.
template <class Options>
std::shared_ptr<const FleetState> state_with(const TailId& id, Options options,
                                             const ServedCall& call) {
  auto fleet = call.engine.state_for(id.fleet, options, call.interrupt);
  if (!fleet->tails.contains(id.tail)) {
    options.set_allow_stale(false);
    fleet = call.engine.state_for(id.fleet, options, call.interrupt);
    fleet->record.tail(id.tail, Field("name"));
  }
  return fleet;
}

void watch_fleet(ServedCall& call) {
  v1::WatchFleetRequest request;
  call.read_only_request(request);
  // An idle watch sends nothing, so it must end for the watcher to learn of a change in staleness.
  const Interrupt interrupt = [&] {
    call.check_active();
    if (call.journal_sync.is_cut_off(call.fleet) != call.stale_reason.has_value()) {
      throw Error(Code::kUnavailable, call.stale_reason
                                          ? "this server has its journal back"
                                          : "this server is cut off from its journal");
    }
  };
  const FleetRecord record = call.engine.catalog().fleet(parse_fleet_name(request.name(), "name"));
  // A number that the fleet has not reached comes from an earlier fleet of this name.
  const bool is_ours = request.after_sequence() <= static_cast<std::uint64_t>(record.sequence);
  Sequence seen = is_ours ? static_cast<Sequence>(request.after_sequence()) : 0;
  Sequence wanted = record.sequence;
  const auto await = [&] {
    try {
      return call.engine.updaters().await(record, wanted, interrupt);
    } catch (const Error& error) {
      // A deletion closes the twins before it erases the facts, and reopens them if that fails.
      if (error.code() != Code::kNotFound || !call.engine.writer().still_exists(record)) {
        throw;
      }
      return call.engine.updaters().await(record, wanted, interrupt);
    }
  };
  while (true) {
    // The state is released before the write, which a slow reader can hold up for long.
    auto changes = answer_changes(*await(), seen);
    if (!call.send(changes)) {
      throw Error(Code::kCancelled, "the watcher has gone");
    }
    seen = static_cast<Sequence>(changes.sequence());
    wanted = seen + 1;
  }
}

}  // namespace

void bind_question_calls(ApiService& api) {
  api.reads([](const v1::GetTwinRequest& request, const ServedCall& call) {
    const TailId id = parse_tail_name(request.name(), "name");
    const std::vector<double> levels = read_levels(request.quantiles(), Field("quantiles"));
    const auto fleet = state_with(id, request, call);
    return call.engine.run_query(call.interrupt, [&](const TwinContext& /*context*/) {
      return answer_twin(*fleet, *fleet->tails.at(id.tail), levels, call.interrupt);
    });
  });

  api.reads([](const v1::GetRemainingLifeRequest& request, const ServedCall& call) {
    const TailId id = parse_tail_name(request.name(), "name");
    const auto fleet = state_with(id, request.options(), call);
    return answer_life(*fleet, *fleet->tails.at(id.tail), {request.options(), *fleet->record.model},
                       call.interrupt);
  });

  const auto rankings = std::make_shared<Rankings>();
  api.reads([rankings](const v1::ListRemainingLivesRequest& request, const ServedCall& call) {
    return rankings->list(call.engine, request, call.interrupt);
  });

  api.reads([](const v1::GetRiskRequest& request, const ServedCall& call) {
    const TailId id = parse_tail_name(request.name(), "name");
    const auto fleet = state_with(id, request.options(), call);
    return call.engine.run_query(call.interrupt, [&](const TwinContext& context) {
      return answer_risk(*fleet, *fleet->tails.at(id.tail), request, context, call.interrupt);
    });
  });

  api.reads([](const v1::GetFleetRiskRequest& request, const ServedCall& call) {
    const auto fleet = call.engine.state_for(parse_fleet_name(request.name(), "name"),
                                             request.options(), call.interrupt);
    return call.engine.run_query(call.interrupt, [&](const TwinContext& context) {
      const std::vector<const TailTwin*> tails = fleet->in_service();
      const RiskQuestion question(request.options(), request.schedule(), *fleet, tails, context,
                                  call.interrupt);
      return answer_fleet_risk(*fleet, tails, question, context, call.interrupt);
    });
  });

  api.reads([](const v1::PlanInspectionsRequest& request, const ServedCall& call) {
    const auto fleet = call.engine.state_for(parse_fleet_name(request.name(), "name"),
                                             request.options(), call.interrupt);
    return call.engine.run_query(call.interrupt, [&](const TwinContext& context) {
      return plan_inspections(*fleet, request, context, call.interrupt);
    });
  });

  api.reads([](const v1::GetUsageRequest& request, const ServedCall& call) {
    const auto fleet =
        call.engine.state_for(parse_fleet_name(request.name(), "name"), request, call.interrupt);
    return call.engine.run_query(call.interrupt, [&](const TwinContext& context) {
      return answer_usage(*fleet, request, context, call.interrupt);
    });
  });

  api.reads([](const v1::GetReportRequest& request, const ServedCall& call) {
    const auto fleet = call.engine.state_for(parse_fleet_name(request.name(), "name"),
                                             request.options(), call.interrupt);
    return call.engine.run_query(call.interrupt, [&](const TwinContext& context) {
      return write_report(*fleet, request, context, call.interrupt);
    });
  });

  api.reads([](const v1::ExplainLifeRequest& request, const ServedCall& call) {
    const TailId id = parse_tail_name(request.name(), "name");
    const auto fleet = state_with(id, request.options(), call);
    return call.engine.run_query(call.interrupt, [&](const TwinContext& context) {
      return explain_life(*fleet, *fleet->tails.at(id.tail), request, *context.pool,
                          call.interrupt);
    });
  });

  api.reads([](const v1::GetSensitivityRequest& request, const ServedCall& call) {
    const auto fleet =
        call.engine.fleet_state(parse_fleet_name(request.name(), "name"), false, call.interrupt);
    return call.engine.run_query(call.interrupt, [&](const TwinContext& /*context*/) {
      return answer_sensitivity(*fleet, request, call.interrupt);
    });
  });

  api.reads([](const v1::BacktestFleetRequest& request, const ServedCall& call) {
    const auto fleet =
        call.engine.fleet_state(parse_fleet_name(request.name(), "name"), false, call.interrupt);
    return call.engine.run_query(call.interrupt, [&](const TwinContext& context) {
      return backtest(*fleet, request, context, call.interrupt);
    });
  });

  api.bind(ApiService::Effect::kReads, "WatchFleet", watch_fleet);
}

}  // namespace fleettwin
