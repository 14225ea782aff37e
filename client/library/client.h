#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>

#include "fleettwin/v1/backtest.pb.h"
#include "fleettwin/v1/explanation.pb.h"
#include "fleettwin/v1/fact.pb.h"
#include "fleettwin/v1/fleet.pb.h"
#include "fleettwin/v1/inspection.pb.h"
#include "fleettwin/v1/life.pb.h"
#include "fleettwin/v1/reading.pb.h"
#include "fleettwin/v1/repair.pb.h"
#include "fleettwin/v1/report.pb.h"
#include "fleettwin/v1/risk.pb.h"
#include "fleettwin/v1/screening.pb.h"
#include "fleettwin/v1/sensitivity.pb.h"
#include "fleettwin/v1/service_history.pb.h"
#include "fleettwin/v1/twin.pb.h"
#include "fleettwin/v1/usage.pb.h"
#include "proto/error.h"
#include "proto/resource_name.h"

namespace fleettwin {

struct ClientOptions {
  /// HOST:PORT, or several with commas between. Each call then finds a server that is up and
  /// follows its fleet.
  std::string server = "127.0.0.1:7461";
  /// The deadline of each attempt at a call, and of each request of an upload.
  std::chrono::milliseconds deadline = std::chrono::minutes(10);
  /// How long to keep trying a server that is unavailable. Every call is safe to repeat.
  std::chrono::milliseconds retry_for = std::chrono::seconds(30);

  /// A token's secret, if the server needs one.
  std::string token;
  /// Whether to use TLS. Any of the three below implies it.
  bool tls = false;
  /// PEM text: who may have signed the server's certificate, in place of the system's authorities.
  std::string authorities;
  /// PEM text, if the server needs a client certificate.
  std::string certificate;
  std::string key;

  /// Is told of each answer that has `stale` set, as no server had a better one.
  std::function<void()> on_stale;
};

struct Connection;

/// A connection to a fleettwin server, or to a cluster. proto/fleettwin/v1/service.proto describes
/// each call.
///
/// Calls retry while the server is unavailable, and throw Error if they fail for good. Lists come
/// whole, from every page. Copies share the connection, and all are safe to use from any thread.
class Client {
 public:
  explicit Client(ClientOptions options = {});

  v1::ServerStatus get_server_status() const;

  v1::ApplyFleetResponse apply_fleet(const v1::ApplyFleetRequest& request) const;
  v1::Fleet get_fleet(const v1::GetFleetRequest& request) const;
  /// Those of every server. One that none of them answers for is left in `fleets_elsewhere`.
  v1::ListFleetsResponse list_fleets(const v1::ListFleetsRequest& request = {}) const;
  void delete_fleet(const v1::DeleteFleetRequest& request) const;

  v1::AddTailsResponse add_tails(const v1::AddTailsRequest& request) const;
  v1::Tail retire_tail(const v1::RetireTailRequest& request) const;
  v1::Tail get_tail(const v1::GetTailRequest& request) const;
  v1::ListTailsResponse list_tails(const v1::ListTailsRequest& request) const;

  v1::PlaceFlightsResponse place_flights(const v1::PlaceFlightsRequest& request) const;
  v1::ListFlightsResponse list_flights(const v1::ListFlightsRequest& request) const;
  v1::ReviewFlightsResponse review_flights(const v1::ReviewFlightsRequest& request) const;
  v1::DataQuality get_data_quality(const v1::GetDataQualityRequest& request) const;

  v1::RecordInspectionsResponse record_inspections(
      const v1::RecordInspectionsRequest& request) const;
  v1::Inspection correct_inspection(const v1::CorrectInspectionRequest& request) const;
  v1::Inspection withdraw_inspection(const v1::WithdrawInspectionRequest& request) const;
  v1::ListInspectionsResponse list_inspections(const v1::ListInspectionsRequest& request) const;

  v1::RecordRepairsResponse record_repairs(const v1::RecordRepairsRequest& request) const;
  v1::Repair withdraw_repair(const v1::WithdrawRepairRequest& request) const;
  v1::ListRepairsResponse list_repairs(const v1::ListRepairsRequest& request) const;

  v1::RecordPartChangesResponse record_part_changes(
      const v1::RecordPartChangesRequest& request) const;
  v1::PartChange withdraw_part_change(const v1::WithdrawPartChangeRequest& request) const;
  v1::ListPartChangesResponse list_part_changes(const v1::ListPartChangesRequest& request) const;
  v1::RecordPriorServiceResponse record_prior_service(
      const v1::RecordPriorServiceRequest& request) const;
  v1::Tail withdraw_prior_service(const v1::WithdrawPriorServiceRequest& request) const;
  v1::RecordLogbookResponse record_logbook(const v1::RecordLogbookRequest& request) const;
  v1::LogbookEntry withdraw_logbook_entry(const v1::WithdrawLogbookEntryRequest& request) const;
  v1::ListLogbookResponse list_logbook(const v1::ListLogbookRequest& request) const;

  v1::RecordReadingsResponse record_readings(const v1::RecordReadingsRequest& request) const;
  v1::Reading withdraw_reading(const v1::WithdrawReadingRequest& request) const;
  v1::ListReadingsResponse list_readings(const v1::ListReadingsRequest& request) const;

  v1::Twin get_twin(const v1::GetTwinRequest& request) const;
  v1::RemainingLife get_remaining_life(const v1::GetRemainingLifeRequest& request) const;
  v1::ListRemainingLivesResponse list_remaining_lives(
      const v1::ListRemainingLivesRequest& request) const;
  v1::Risk get_risk(const v1::GetRiskRequest& request) const;
  v1::FleetRisk get_fleet_risk(const v1::GetFleetRiskRequest& request) const;
  v1::InspectionPlan plan_inspections(const v1::PlanInspectionsRequest& request) const;
  v1::FleetUsage get_usage(const v1::GetUsageRequest& request) const;
  v1::Report get_report(const v1::GetReportRequest& request) const;
  v1::Explanation explain_life(const v1::ExplainLifeRequest& request) const;
  v1::Sensitivity get_sensitivity(const v1::GetSensitivityRequest& request) const;
  v1::BacktestFleetResponse backtest_fleet(const v1::BacktestFleetRequest& request) const;

  /// Calls `on_page` for each page, as there may be more facts than fit in memory.
  void list_facts(v1::ListFactsRequest request,
                  const std::function<void(const v1::ListFactsResponse&)>& on_page) const;
  v1::ImportFactsResponse import_facts(const v1::ImportFactsRequest& request) const;

  v1::Token create_token(const v1::CreateTokenRequest& request) const;
  v1::Token revoke_token(const v1::RevokeTokenRequest& request) const;
  v1::ListTokensResponse list_tokens() const;

  /// Calls `on_change` until it returns false. After a break, it resumes and misses nothing.
  void watch_fleet(v1::WatchFleetRequest request,
                   const std::function<bool(const v1::WatchFleetResponse&)>& on_change) const;

 private:
  friend class LoadUploader;
  friend class ReadingStream;

  std::shared_ptr<const Connection> connection_;
};

}  // namespace fleettwin
