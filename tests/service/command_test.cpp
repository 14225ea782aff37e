#include <gmock/gmock.h>

#include <csignal>
#include <set>

#include "tests/support/requests.h"
#include "tests/support/test_server.h"

namespace fleettwin {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

class Command : public testing::Test {
 protected:
  void load_examples() const {
    server.run({"fleet", "apply", "client/examples/fleet.toml"});
    server.run({"import", "loads", "client/examples/loads.csv", "--fleet", "demo"});
    server.run({"import", "inspections", "client/examples/inspections.csv", "--fleet", "demo"});
  }

  Outcome import(const std::string& kind, const std::string& text) const {
    return server.cli({"import", kind, folder.write(kind + ".csv", text), "--fleet", "trial"});
  }

  TestServer server;
  ScratchFolder folder;
};

TEST_F(Command, StatusSaysWhetherTheServerIsReady) {
  EXPECT_EQ(server.cli({"status"}).status, 0);
  server.stop(SIGTERM);
  const Outcome outcome = server.cli({"status"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr(server.address() + " is unavailable"));
}

TEST_F(Command, RulPrintsTheContractsColumnsForScriptsAndATableForPeople) {
  load_examples();
  const std::string csv =
      server.run({"rul", "--fleet", "demo", "--quantiles", "0.05,0.5", "A1", "--format", "csv"});
  EXPECT_THAT(csv, StartsWith("tail,control_point,flights_flown,quantile,remaining_flights,"));
  const auto rows = rows_of(csv);
  ASSERT_EQ(rows.size(), 2);
  EXPECT_THAT(std::vector(rows[0].begin(), rows[0].begin() + 4),
              testing::ElementsAre("A1", "lower-skin", "40", "0.05"));
  EXPECT_LT(std::stod(rows[0][4]), std::stod(rows[1][4]));
  EXPECT_THAT(server.run({"rul", "--fleet", "demo", "--horizon", "5"}), HasSubstr(">5"));
  EXPECT_THAT(server.run({"rul", "--fleet", "demo", "--in", "date"}), HasSubstr("2026-"));
  EXPECT_THAT(server.run({"rul", "--fleet", "demo", "--format", "json"}),
              HasSubstr("\"governing_control_point\": \"lower-skin\""));
}

TEST_F(Command, EveryExampleInTheHelpRuns) {
  load_examples();
  server.run({"fleet", "apply", "client/examples/trainers/fleet.toml"});
  int examples = 0;
  for (const char* command : {"status",
                              "fleet init",
                              "fleet check",
                              "completion",
                              "fleet apply",
                              "fleet get",
                              "fleet list",
                              "tail add",
                              "tail list",
                              "import loads",
                              "import recorder",
                              "flight release",
                              "flight void",
                              "flight reopen",
                              "flight list",
                              "quality",
                              "import inspections",
                              "inspection record",
                              "inspection correct",
                              "inspection release",
                              "inspection withdraw",
                              "inspection list",
                              "import repairs",
                              "repair record",
                              "repair withdraw",
                              "repair list",
                              "risk",
                              "plan",
                              "rul",
                              "forecast",
                              "twin",
                              "explain",
                              "backtest",
                              "usage",
                              "logbook record",
                              "logbook list",
                              "logbook withdraw",
                              "part record",
                              "part list",
                              "part withdraw",
                              "prior list",
                              "sensitivity",
                              "surrogate design",
                              "count",
                              "tail retire",
                              "fleet delete"}) {
    const std::string prefix = "  fleettwin ";
    for (const std::string& line :
         split(server.run(split(std::string(command) + " --help", ' ')), '\n')) {
      if (line.starts_with(prefix)) {
        const Outcome outcome = server.cli(split(line.substr(prefix.size()), ' '));
        EXPECT_EQ(outcome.status, 0) << line << ": " << outcome.err;
        EXPECT_NE(outcome.out, "") << line;
        ++examples;
      }
    }
  }
  EXPECT_GE(examples, 20);
}

TEST_F(Command, AFaultAtTheEndOfALongFileIsNamedAndNothingIsStored) {
  apply_definition(server.client(), panel_fleet());
  upload(server.client(), {flight("T2", 1)});
  const std::uint64_t before = sequence_of(server.client());
  std::string good = "tail,flight,cycles,stress_range,stress_ratio\n";
  for (int number = 1; number <= 5000; ++number) {
    good += "T1," + std::to_string(number) + ",10,48,0.2\n";
  }
  for (const auto& [row, message] : std::vector<std::array<std::string, 2>>{
           {"T01,1,10,48,0.2", R"(tail "T01" is not in fleet "trial"; did you mean "T1"?)"},
           {"T2,1,10,48,0.2", R"(flight 1 of tail "T2" is already stored with other values)"},
           {"T2,2,10,nan,0.2", "stress_range must be a finite number"}}) {
    const Outcome outcome = import("loads", good + row);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_EQ(outcome.out, "");
    EXPECT_THAT(outcome.err, HasSubstr("loads.csv:5002: " + message));
  }
  EXPECT_THAT(
      import("inspections", "tail,after_flight,crack_size,sd\nT1,1,9,0.2\nT1,2,99,0.2\n").err,
      HasSubstr("inspections.csv:3: crack_size: 99 is impossible"));
  EXPECT_EQ(sequence_of(server.client()), before);
  EXPECT_EQ(import("loads", good).out, "5000 flights added.\n");
  EXPECT_EQ(import("loads", good).out, "0 flights added, 5000 already stored.\n");
}

TEST_F(Command, RawSamplesGiveTheLifeOfTheirCountedCycles) {
  std::string raw = "tail,flight,stress\n";
  std::string counted = "tail,flight,stress_range,stress_mean,cycles\n";
  std::string history;
  for (int i = 0; i < 999; ++i) {
    const std::string sample = std::to_string(i * i % 101) + "\n";
    history += sample;
    raw += "T1,1," + sample;
  }
  for (const auto& row :
       rows_of(server.run({"count", folder.write("history.txt", history), "--format", "csv"}))) {
    counted += "T1,1," + row[0] + "," + row[1] + "," + row[2] + "\n";
  }
  apply_definition(server.client(), panel_fleet());
  ASSERT_EQ(import("loads", raw).status, 0);
  const double from_samples = median_life(server.client(), "T1");
  EXPECT_EQ(server.run({"import", "loads", folder.write("counted.csv", counted), "--fleet", "trial",
                        "--correct"}),
            "0 flights added, 1 corrected.\n");
  EXPECT_NEAR(median_life(server.client(), "T1"), from_samples, 1e-6);
}

TEST_F(Command, AnAwkwardTailNameStaysText) {
  v1::FleetDefinition fleet = panel_fleet();
  fleet.set_tails(0, R"(=SUM(A1,"</b>"))");
  apply_definition(server.client(), fleet);
  ASSERT_EQ(
      import(
          "loads",
          "tail,flight,stress\n\"=SUM(A1,\"\"</b>\"\")\",1,5\n\"=SUM(A1,\"\"</b>\"\")\",1,5.01\n")
          .status,
      0);
  EXPECT_THAT(server.run({"rul", "--fleet", "trial", fleet.tails(0), "--format", "csv"}),
              HasSubstr("\n\"'=SUM(A1,\"\"</b>\"\")\",panel,1,0.05,100000.000,1,"));
}

TEST_F(Command, WatchPrintsEachChange) {
  apply_definition(server.client(), panel_fleet());
  const Process watch("fleettwin", {"--server", server.address(), "watch", "--fleet", "trial"});
  watch.await_output("fact 5:");
  upload(server.client(), {flight("T3", 1)});
  EXPECT_THAT(watch.await_output("fact 6:"), HasSubstr("fact 6: T3\n"));
}

TEST_F(Command, TheExampleGatewayResumes) {
  server.run({"fleet", "apply", "client/examples/fleet.toml"});
  const auto fly = [&](const char* last) {
    return Process("fleettwin-example-gateway", {server.address(), "demo", last}).wait().out;
  };
  EXPECT_THAT(fly("3"), StartsWith("18 simulated flights"));
  EXPECT_THAT(fly("5"), StartsWith("12 simulated flights"));
}

TEST(Count, RefusesWhatItCannotCount) {
  const ScratchFolder folder;
  for (const auto& [text, message] : std::vector<std::array<std::string, 2>>{
           {"1\nnan\n", ":2: each line must be a finite number"},
           {"1\n2,5\n", ":2: each line must hold one number"},
           {"-1e308\n1e308\n", ":2: the range from"},
           {"\n", ": is empty"}}) {
    const Outcome outcome = run_cli({"count", folder.write("history.txt", text)});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr("history.txt" + message));
  }
}

}  // namespace
}  // namespace fleettwin
