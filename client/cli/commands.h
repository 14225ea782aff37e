#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "client/cli/output.h"
#include "client/importers/table/file_options.h"
#include "client/library/client.h"

namespace fleettwin {

enum class Measure : std::uint8_t { kFlights, kCycles, kHours, kDate };

/// What the command line said. Each command reads the fields that it has options for.
struct Arguments {
  ClientOptions connection;
  /// How long an import or a watch that has begun waits out a break.
  std::chrono::milliseconds resume_for = std::chrono::minutes(1);
  Format format = Format::kTable;
  std::filesystem::path file;
  std::string fleet;
  std::string tail;
  std::vector<std::string> tails;

  std::string encoding;
  char delimiter = 0;
  DecimalMark decimal = DecimalMark::kUnknown;
  DateOrder dates = DateOrder::kUnknown;
  std::string sheet;
  /// Each is NAME=VALUE.
  std::vector<std::string> columns;
  std::vector<std::string> units;
  EmptySize empty_size = EmptySize::kRefuse;

  std::string model = "crack";
  v1::FleetDefinition::Units unit_system = v1::FleetDefinition::SI;
  std::string shell = "bash";

  std::string token_name;
  v1::Role role = v1::VIEWER;
  std::vector<std::string> fleets;
  v1::Fact::Kind fact_kind = v1::Fact::KIND_UNSPECIFIED;
  std::string since;
  std::string before;
  std::string as_of;

  bool dry_run = false;
  bool correct = false;
  bool force = false;
  bool reinstate = false;
  bool show_withdrawn = false;

  std::string control_point;
  std::uint32_t after_flight = 0;
  std::optional<double> crack_size;
  double sd = 0;
  v1::UnsizedFinding unsized = v1::UNSIZED_FINDING_UNSPECIFIED;
  std::string method;
  v1::Repair::Kind repair_kind = v1::Repair::REPAIR;

  std::vector<double> quantiles;
  std::filesystem::path spectrum;
  std::vector<double> mix;
  std::uint32_t horizon = 0;
  std::uint32_t steps = 0;
  Measure measure = Measure::kFlights;
  bool by_expectation = false;
  bool allow_stale = false;
  std::uint32_t influences = 0;

  std::vector<std::uint32_t> inspect_after;
  std::uint32_t inspect_every = 0;
  std::vector<std::uint32_t> flights;
  std::optional<double> limit;
  std::optional<double> relative_error;
  v1::RiskOptions::Estimator estimator = v1::RiskOptions::IMPORTANCE;
  std::uint32_t budget = 0;
  v1::PlanInspectionsRequest::Goal goal = v1::PlanInspectionsRequest::GOAL_UNSPECIFIED;

  std::vector<std::string> methods;
  v1::BacktestFleetRequest::Order order = v1::BacktestFleetRequest::ORDER_UNSPECIFIED;
  double alpha = 0.2;
  double life_share = 0.5;

  std::uint32_t samples = 0;
  std::uint32_t seed = 0;
  std::string response;
  std::vector<std::string> ignored;
  std::filesystem::path output;

  static constexpr std::uint32_t kDefaultSteps = 10;

  Client client() const { return Client(connection); }
  /// One that waits out a restart, for use once the server is known to be there.
  Client patient_client() const {
    ClientOptions patient = connection;
    patient.retry_for = resume_for;
    return Client(patient);
  }
  /// Their notes go to standard error.
  FileOptions file_options() const;
  /// The definition of `fleet`, from the server.
  v1::FleetDefinition definition() const;
};

// Each prints its result to standard output, and throws if it fails.

void show_status(const Arguments& arguments);
void write_definition(const Arguments& arguments);
void check_definition(const Arguments& arguments);
void apply_fleet(const Arguments& arguments);
void show_fleet(const Arguments& arguments);
void list_fleets(const Arguments& arguments);
void delete_fleet(const Arguments& arguments);
void add_tails(const Arguments& arguments);
void retire_tail(const Arguments& arguments);
void list_tails(const Arguments& arguments);
void watch_fleet(const Arguments& arguments);

void import_loads(const Arguments& arguments);
void import_inspections(const Arguments& arguments);
void import_repairs(const Arguments& arguments);
void import_readings(const Arguments& arguments);

void record_inspection(const Arguments& arguments);
void correct_inspection(const Arguments& arguments);
void withdraw_inspection(const Arguments& arguments);
void list_inspections(const Arguments& arguments);

void record_repair(const Arguments& arguments);
void withdraw_repair(const Arguments& arguments);
void list_repairs(const Arguments& arguments);

void withdraw_reading(const Arguments& arguments);
void list_readings(const Arguments& arguments);

void show_twin(const Arguments& arguments);
void show_remaining_life(const Arguments& arguments);
void show_forecast(const Arguments& arguments);
void show_risk(const Arguments& arguments);
void show_plan(const Arguments& arguments);
void explain_life(const Arguments& arguments);
void show_sensitivity(const Arguments& arguments);
void run_backtest(const Arguments& arguments);

void create_token(const Arguments& arguments);
void revoke_token(const Arguments& arguments);
void list_tokens(const Arguments& arguments);
void show_audit_trail(const Arguments& arguments);
void export_facts(const Arguments& arguments);
void import_facts(const Arguments& arguments);

void print_completion(const Arguments& arguments);
void count_cycles(const Arguments& arguments);
void design_runs(const Arguments& arguments);
void fit_surrogate(const Arguments& arguments);

}  // namespace fleettwin
