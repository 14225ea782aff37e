#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <set>
#include <thread>

#include "tests/support/requests.h"
#include "tests/support/test_server.h"

namespace fleettwin {
namespace {

using testing::Contains;
using testing::HasSubstr;

class RiskService : public testing::Test {
 protected:
  RiskService() {
    *fleet.add_inspection_methods() = parse<v1::InspectionMethod>(
        "name: 'eye' pod { lognormal { median: 14 slope: 0.1 } } sd: 0.2");
    *crack().mutable_repair_size() = parse<v1::Prior>("lognormal { median: 2 log_sd: 0.2 }");
  }

  v1::Crack& crack() { return *fleet.mutable_control_points(0)->mutable_crack(); }

  void fly() {
    apply_definition(client, fleet);
    for (const char* tail : {"T1", "T2", "T3"}) {
      upload(client, flights(tail, 1, 80));
    }
    upload(client, flights("T4", 1, 10));
  }

  static v1::Inspection unsized(const std::string& tail, std::uint32_t flight,
                                v1::UnsizedFinding finding) {
    v1::Inspection made = inspection(tail, flight, 0, 0);
    made.set_unsized(finding);
    return made;
  }

  void repair(const std::string& text) const {
    client.record_repairs(
        parse<v1::RecordRepairsRequest>("parent: 'fleets/trial' repairs {" + text + "}"));
  }

  v1::Risk risk_of(const std::string& tail,
                   const std::string& rest = "options { horizon_flights: 40 }") const {
    return client.get_risk(
        parse<v1::GetRiskRequest>("name: 'fleets/trial/tails/" + tail + "' " + rest));
  }

  double pof(const std::string& tail) const {
    return risk_of(tail).profile().within_horizon().value();
  }

  v1::InspectionPlan plan(const std::string& rest) const {
    return client.plan_inspections(
        parse<v1::PlanInspectionsRequest>("name: 'fleets/trial' " + rest));
  }

  TestServer server;
  Client client = server.client();
  v1::FleetDefinition fleet = panel_fleet();
};

TEST_F(RiskService, UnsizedFindingsMoveTheTailAndTheFleetBothWays) {
  fly();
  const double before = pof("T3");
  record(client, {unsized("T1", 80, v1::NOTHING_FOUND), unsized("T2", 80, v1::NOTHING_FOUND)});
  EXPECT_LT(pof("T1"), before / 100);
  EXPECT_LT(pof("T3"), before * 0.8);
  record(client, {unsized("T1", 80, v1::CRACK_FOUND), unsized("T2", 80, v1::CRACK_FOUND)}, true);
  EXPECT_GT(pof("T1"), before * 2);
  EXPECT_GT(pof("T3"), before * 1.5);
}

TEST_F(RiskService, ARepairKeepsWhatTheFleetLearnedAndCanBeWithdrawn) {
  fly();
  record(client, {inspection("T1", 80, 20)});
  const std::string before = all_answers(client);
  const double own = median_life(client, "T1");
  const double other = median_life(client, "T2");
  repair("tail: 'T1' after_flight: 80");
  EXPECT_GT(median_life(client, "T1"), 4 * own);
  EXPECT_NEAR(median_life(client, "T2"), other, 0.01 * other);
  EXPECT_EQ(twin_of(client, "T1").control_points(0).inspections_size(), 1);

  const std::string repaired = all_answers(client);
  server.stop(SIGKILL);
  server.start();
  EXPECT_EQ(all_answers(client), repaired);
  client.withdraw_repair(parse<v1::WithdrawRepairRequest>(
      "parent: 'fleets/trial' repair { tail: 'T1' after_flight: 80 }"));
  EXPECT_EQ(all_answers(client), before);
}

TEST_F(RiskService, RetardationDoesNotDependOnHowFactsArrive) {
  *crack().mutable_wheeler() = parse<v1::Wheeler>("exponent: 1.5 yield_stress: 100");
  std::vector<v1::Flight> all = flights("T1", 1, 40);
  all[14] = flight("T1", 15, 70);
  all[30] = flight("T1", 31, 70);
  const TestServer other(1);
  apply_definition(other.client(), fleet);
  other.run({"repair", "record", "T1", "--fleet", "trial", "--after-flight", "32"});
  upload(other.client(), all);

  apply_definition(client, fleet);
  upload(client, flights("T1", 1, 40));
  life_of(client, "T1");
  upload(client, all, {.correction = true});
  life_of(client, "T1");
  repair("tail: 'T1' after_flight: 32");
  EXPECT_EQ(all_answers(client), all_answers(other.client()));
}

TEST_F(RiskService, WhatIfChangesTheAnswerAndNotTheTwin) {
  fly();
  const std::string before = all_answers(client);
  const double plain = pof("T1");
  const std::string mild = "spectrum { channels { cycles { ranges: 48 means: 36 counts: 1000 } } }";
  const std::string hard = "spectrum { channels { cycles { ranges: 70 means: 50 counts: 1000 } } }";
  const auto with = [&](const std::string& options, const std::string& schedule = "") {
    return risk_of("T1", "options { horizon_flights: 40 " + options + "}" + schedule)
        .profile()
        .within_horizon()
        .value();
  };
  EXPECT_NEAR(with(mild + hard + "spectrum_weights: [1, 0]"), plain, 0.15 * plain);
  EXPECT_GT(with(mild + hard + "spectrum_weights: [3, 1]"), 2 * plain);
  EXPECT_GT(with(mild + hard), 1.5 * with(mild + hard + "spectrum_weights: [3, 1]"));
  EXPECT_LT(with("", "schedule { inspect_after: 80 inspect_every: 20 }"), plain / 1000);
  EXPECT_EQ(all_answers(client), before);
}

TEST_F(RiskService, RareLivesAgreeWithRisksAndATailRisksAllItsPoints) {
  *fleet.add_control_points() = fleet.control_points(0);
  fleet.mutable_control_points(1)->set_name("twin");
  fly();
  const v1::LifeQuantile life = life_of(client, "T4", "quantiles: 1e-7").quantiles(0);
  EXPECT_LT(life.sampling_error(), 0.02 * life.flights());
  const auto within = [&](double flights) {
    return risk_of("T4",
                   "options { horizon_flights: " + std::to_string(static_cast<int>(flights)) + "}");
  };
  EXPECT_LT(within(life.flights() - 1).profile().within_horizon().value(), 1e-7);
  const v1::Risk risk = within(life.flights() + 2);
  EXPECT_GT(risk.profile().within_horizon().value(), 1e-7);
  EXPECT_NEAR(risk.profile().within_horizon().value(),
              risk.control_points(0).profile().within_horizon().value() +
                  risk.control_points(1).profile().within_horizon().value(),
              1e-12);
}

TEST_F(RiskService, EveryCouplingMethodGivesTheRiskOfItsOwnLives) {
  for (const auto method : {v1::Coupling::FLEET, v1::Coupling::NONE, v1::Coupling::PAIRWISE}) {
    fleet.mutable_control_points(0)->mutable_coupling()->set_method(method);
    fleet.mutable_control_points(0)->set_particles(4000);
    fly();
    record(client, {unsized("T1", 30, v1::NOTHING_FOUND), inspection("T1", 60, 14),
                    inspection("T1", 80, 17)});
    for (const char* tail : {"T1", "T2"}) {
      const auto flights = static_cast<int>(std::lround(median_life(client, tail)));
      EXPECT_NEAR(risk_of(tail, "options { horizon_flights: " + std::to_string(flights) + "}")
                      .profile()
                      .within_horizon()
                      .value(),
                  0.5, 0.08)
          << method << tail;
    }
  }
}

TEST_F(RiskService, ThePlanStopsShortOfTheLimitAndSpendsItsBudgetWell) {
  fly();
  record(client, {inspection("T1", 80, 12)});
  const v1::InspectionPlan safest = plan(
      "budget: 2 options { limit: 1e-6 horizon_flights: 40 planning { open_crack_share: 1 } }");
  ASSERT_EQ(safest.picks_size(), 2);
  EXPECT_THAT((std::set{safest.picks(0).tail(), safest.picks(1).tail()}),
              testing::ElementsAre("T2", "T3"));
  const auto due = *std::ranges::find(safest.tails(), "T1", &v1::InspectionPlan::Due::tail);
  const std::uint32_t last = due.last_safe_flight();
  const v1::Risk around = risk_of("T1", "schedule { flights: [" + std::to_string(last) + "," +
                                            std::to_string(last + 3) + "] }");
  EXPECT_LT(around.profile().flights(0).sfpof().value(), 1.1e-6);
  EXPECT_GT(around.profile().flights(1).sfpof().value(), 1e-6);

  // T1 has just been measured, and T4 is too young to show anything.
  const v1::InspectionPlan wisest = plan("budget: 2 goal: LEARNING");
  ASSERT_EQ(wisest.picks_size(), 2);
  EXPECT_THAT((std::set{wisest.picks(0).tail(), wisest.picks(1).tail()}),
              testing::ElementsAre("T2", "T3"));
  EXPECT_GT(wisest.picks(0).variance_removed(), wisest.picks(1).variance_removed());
}

TEST_F(RiskService, ACrackThatSeemsToShrinkIsUnconfirmedAndDueAtOnce) {
  apply_definition(client, fleet);
  upload(client, flights("T1", 1, 100));
  record(client, {inspection("T1", 90, 15), inspection("T1", 100, 3)});
  EXPECT_THAT(life_of(client, "T1").flags(), testing::Contains(v1::UNCONFIRMED));
  for (const auto& row : rows_of(server.run({"plan", "--fleet", "trial", "--format", "csv"}))) {
    EXPECT_TRUE(row[0] != "T1" || std::ranges::count(row, "100") >= 2)
        << testing::PrintToString(row);
  }
  EXPECT_THAT(life_of(client, "T1", "quantiles: 0.99999").flags(),
              testing::Contains(v1::UNRESOLVED));
}

TEST_F(RiskService, AHeavyPlanStopsWhenItsCallerLeaves) {
  for (int tail = 5; tail < 2000; ++tail) {
    fleet.add_tails("T" + std::to_string(tail));
  }
  fly();
  const Client impatient({.server = server.address(), .deadline = std::chrono::milliseconds(300)});
  const auto request = parse<v1::PlanInspectionsRequest>(
      "name: 'fleets/trial' options { horizon_flights: 50 relative_error: 0.01 }");
  EXPECT_THAT([&] { impatient.plan_inspections(request); },
              is_refused(Code::kDeadlineExceeded, ""));
  EXPECT_GT(median_life(client, "T1"), 0);
  // Left to itself, it would take many minutes, and be counted as OK.
  const auto has_ended = [&] {
    return server.get("/metrics").find("PlanInspections") != std::string::npos;
  };
  for (int wait = 0; wait < 600 && !has_ended(); ++wait) {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  EXPECT_THAT(
      server.get("/metrics"),
      testing::ContainsRegex("code=\"(CANCELLED|DEADLINE_EXCEEDED)\",method=\"PlanInspections\""));
}

TEST_F(RiskService, NothingFoundWithoutLoadsIsFlaggedAndNotUsed) {
  apply_definition(client, fleet);
  upload(client, flights("T2", 1, 80));
  record(client, {unsized("T1", 80, v1::NOTHING_FOUND)});
  EXPECT_THAT(life_of(client, "T1").flags(), Contains(v1::UNUSED_INSPECTION));
  EXPECT_NEAR(median_life(client, "T1"), median_life(client, "T2"),
              0.15 * median_life(client, "T2"));
}

TEST_F(RiskService, BadRequestsNameTheirField) {
  fly();
  const auto asks = [this](const std::string& rest) {
    return [this, rest] { risk_of("T1", rest); };
  };
  EXPECT_THAT(asks("schedule { inspect_after: 50 }"),
              is_refused(Code::kInvalidArgument, "schedule.inspect_after[0]: 50 is behind"));
  EXPECT_THAT(asks("schedule { inspect_every: 1 }"),
              is_refused(Code::kInvalidArgument, "more than 24 inspections"));
  EXPECT_THAT(asks("options { limit: nan }"), is_refused(Code::kInvalidArgument, "options.limit"));
  EXPECT_THAT(asks("options { inspection_method: 'eyes' }"),
              is_refused(Code::kNotFound, "did you mean \"eye\""));
  EXPECT_THAT(asks("options { spectrum_weights: 1 }"),
              is_refused(Code::kInvalidArgument, "1 weights for 0 flights"));

  record(client, {unsized("T1", 80, v1::NOTHING_FOUND)});
  fleet.clear_inspection_methods();
  EXPECT_THAT([&] { apply_definition(client, fleet); },
              is_refused(Code::kFailedPrecondition, "must keep \"eye\""));
}

TEST_F(RiskService, FilesOfFindingsAreNeverReadAsGoodNewsByDefault) {
  fly();
  const ScratchFolder folder;
  const auto import = [&](const std::string& kind, const std::string& text) {
    return server.cli({"import", kind, folder.write("work.csv", text), "--fleet", "trial"});
  };
  EXPECT_THAT(import("inspections", "tail,after_flight,crack_size,sd\nT1,80,,\n").err,
              HasSubstr("work.csv:2: crack_size is empty"));
  EXPECT_THAT(import("inspections", "tail,after_flight,crack_size,finding\nT1,80,12,nothing\n").err,
              HasSubstr("must be empty"));
  const std::string good =
      "tail,after_flight,finding,crack_size\nT1,80,Nothing found,\nT2,80,found,\nT3,80,,13\n";
  EXPECT_THAT(import("repairs", good).err, HasSubstr("no column \"kind\""));
  EXPECT_THAT(import("inspections", good).out, HasSubstr("3 inspections added"));
  const std::string listed =
      server.run({"inspection", "list", "--fleet", "trial", "--format", "csv"});
  EXPECT_THAT(listed, HasSubstr("T3,panel,80,13,0.2,sized,eye"));
  EXPECT_THAT(import("inspections", listed).out, HasSubstr("3 already stored"));
  EXPECT_THAT(server.run({"backtest", "--fleet", "trial"}), HasSubstr("detection"));
}

}  // namespace
}  // namespace fleettwin
