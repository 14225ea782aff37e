// Fleets made of the 68 panels that Virkler, Hillberry and Goel measured in 1979.

#include <gtest/gtest.h>

#include <map>

#include "tests/support/test_server.h"

namespace fleettwin {
namespace {

struct Score {
  double tails = 0;
  double crps = 0;
  double covered = 0;
  double early = 0;
};

using Quantiles = std::vector<double>;

// The last two levels bound the 90% band. The others are the nodes of the CRPS.
constexpr int kNodes = 20;

double level(int node) {
  return (node + 0.5) / kNodes;
}

std::map<std::string, Quantiles> forecast(const std::filesystem::path& scenario,
                                          const std::string& method) {
  const TestServer server;
  const ScratchFolder folder;
  std::string definition = read_file(scenario / "fleet.toml");
  const std::string given = "method = \"fleet\"";
  definition.replace(definition.find(given), given.size(), "method = \"" + method + "\"");
  server.run({"fleet", "apply", folder.write("fleet.toml", definition)});
  server.run({"import", "loads", scenario / "loads.csv", "--fleet", "trial"});
  server.run({"import", "inspections", scenario / "inspections.csv", "--fleet", "trial"});

  std::string levels;
  for (int node = 0; node < kNodes; ++node) {
    levels += std::to_string(level(node)) + ",";
  }
  std::map<std::string, Quantiles> lives;
  for (const auto& row : rows_of(server.run(
           {"rul", "--fleet", "trial", "--quantiles", levels + "0.05,0.95", "--format", "csv"}))) {
    lives[row[0]].push_back(std::stod(row[4]));
  }
  return lives;
}

// By group, pooled over the four fleets.
std::map<std::string, Score> score(const std::string& method) {
  std::map<std::string, Score> scores;
  for (const std::string name : {"lockstep-optimistic", "lockstep-pessimistic",
                                 "staggered-optimistic", "staggered-pessimistic"}) {
    const auto scenario = reference_path("virkler/" + name);
    const auto lives = forecast(scenario, method);
    for (const auto& row : rows_of(read_file(scenario / "truth.csv"))) {
      const Quantiles& life = lives.at(row[0]);
      const double truth = std::stod(row[2]);
      Score& sum = scores[row[1]];
      sum.tails += 1;
      for (int node = 0; node < kNodes; ++node) {
        const double error = truth - life[node];
        sum.crps += 2 * error * (level(node) - (error < 0 ? 1 : 0)) / kNodes;
      }
      sum.early += truth < life[kNodes] ? 1 : 0;
      sum.covered += truth >= life[kNodes] && truth <= life[kNodes + 1] ? 1 : 0;
    }
  }
  for (auto& [group, sum] : scores) {
    sum = {sum.tails, sum.crps / sum.tails, sum.covered / sum.tails, sum.early / sum.tails};
  }
  return scores;
}

TEST(Virkler, FleetCouplingHalvesTheErrorOfUninspectedTailsAndKeepsHonestBands) {
  SKIP_WITHOUT_REFERENCE_DATA("virkler")
  const auto coupled = score("fleet");
  const auto alone = score("none");
  EXPECT_EQ(coupled.at("uninspected").tails, 204);
  EXPECT_LT(coupled.at("uninspected").crps, alone.at("uninspected").crps / 2);
  EXPECT_LT(coupled.at("inspected").crps, alone.at("inspected").crps);
  EXPECT_LE(coupled.at("uninspected").crps, 13);
  EXPECT_LE(coupled.at("inspected").crps, 7.5);
  for (const auto& [group, result] : coupled) {
    EXPECT_GE(result.covered, 0.85) << group;
    EXPECT_LE(result.early, 0.06) << group;
  }
}

}  // namespace
}  // namespace fleettwin
