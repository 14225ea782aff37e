#pragma once

#include <functional>

#include "fleettwin/v1/repair.pb.h"
#include "fleettwin/v1/risk.pb.h"
#include "fleettwin/v1/service.pb.h"
#include "proto/resource_name.h"
#include "server/access/gate.h"
#include "server/rpc/journal_sync.h"
#include "server/rpc/rankings.h"
#include "server/twin/engine.h"

namespace fleettwin {

/// The API's calls, apart from any transport. service.proto describes each. They throw Error or
/// StoreError, and are safe to make from any thread.
class Calls {
 public:
  Calls(TwinEngine& engine, Gate& gate, JournalSync& journal_sync)
      : engine_(&engine),
        ledger_(&engine.ledger()),
        gate_(&gate),
        journal_sync_(&journal_sync),
        rankings_(engine) {}

  v1::ServerStatus get_server_status(const v1::GetServerStatusRequest& request,
                                     const Caller& caller);

  v1::ApplyFleetResponse apply_fleet(const v1::ApplyFleetRequest& request, const Caller& caller);
  v1::Fleet get_fleet(const v1::GetFleetRequest& request);
  v1::ListFleetsResponse list_fleets(const v1::ListFleetsRequest& request, const Caller& caller);
  google::protobuf::Empty delete_fleet(const v1::DeleteFleetRequest& request, const Caller& caller);

  v1::AddTailsResponse add_tails(const v1::AddTailsRequest& request, const Caller& caller);
  v1::Tail retire_tail(const v1::RetireTailRequest& request, const Caller& caller);
  v1::Tail get_tail(const v1::GetTailRequest& request);
  v1::ListTailsResponse list_tails(const v1::ListTailsRequest& request);

  v1::RecordInspectionsResponse record_inspections(const v1::RecordInspectionsRequest& request,
                                                   const Caller& caller);
  v1::Inspection correct_inspection(const v1::CorrectInspectionRequest& request,
                                    const Caller& caller);
  v1::Inspection withdraw_inspection(const v1::WithdrawInspectionRequest& request,
                                     const Caller& caller);
  v1::ListInspectionsResponse list_inspections(const v1::ListInspectionsRequest& request);

  v1::RecordRepairsResponse record_repairs(const v1::RecordRepairsRequest& request,
                                           const Caller& caller);
  v1::Repair withdraw_repair(const v1::WithdrawRepairRequest& request, const Caller& caller);
  v1::ListRepairsResponse list_repairs(const v1::ListRepairsRequest& request);

  v1::RecordReadingsResponse record_readings(const v1::RecordReadingsRequest& request,
                                             const Caller& caller);
  v1::Reading withdraw_reading(const v1::WithdrawReadingRequest& request, const Caller& caller);
  v1::ListReadingsResponse list_readings(const v1::ListReadingsRequest& request);

  v1::Twin get_twin(const v1::GetTwinRequest& request, const Interrupt& interrupt);
  v1::RemainingLife get_remaining_life(const v1::GetRemainingLifeRequest& request,
                                       const Interrupt& interrupt);
  v1::ListRemainingLivesResponse list_remaining_lives(const v1::ListRemainingLivesRequest& request,
                                                      const Interrupt& interrupt);
  v1::Risk get_risk(const v1::GetRiskRequest& request, const Interrupt& interrupt);
  v1::FleetRisk get_fleet_risk(const v1::GetFleetRiskRequest& request, const Interrupt& interrupt);
  v1::InspectionPlan plan_inspections(const v1::PlanInspectionsRequest& request,
                                      const Interrupt& interrupt);
  v1::Explanation explain_life(const v1::ExplainLifeRequest& request, const Interrupt& interrupt);
  v1::Sensitivity get_sensitivity(const v1::GetSensitivityRequest& request,
                                  const Interrupt& interrupt);
  v1::BacktestFleetResponse backtest_fleet(const v1::BacktestFleetRequest& request,
                                           const Interrupt& interrupt);
  /// Returns when `send` returns false.
  void watch_fleet(const v1::WatchFleetRequest& request, const Interrupt& interrupt,
                   const std::function<bool(const v1::WatchFleetResponse&)>& send);

  v1::ListFactsResponse list_facts(const v1::ListFactsRequest& request);
  v1::ImportFactsResponse import_facts(const v1::ImportFactsRequest& request, const Caller& caller);

  v1::Token create_token(const v1::CreateTokenRequest& request, const Caller& caller);
  v1::Token revoke_token(const v1::RevokeTokenRequest& request, const Caller& caller);
  v1::ListTokensResponse list_tokens(const v1::ListTokensRequest& request);

 private:
  /// A state of the fleet that has the tail.
  template <class Options>
  std::shared_ptr<const FleetState> state_with(const TailId& id, Options options,
                                               const Interrupt& interrupt);

  TwinEngine* engine_;
  Ledger* ledger_;
  Gate* gate_;
  JournalSync* journal_sync_;
  Rankings rankings_;
};

}  // namespace fleettwin
