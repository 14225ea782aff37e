#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <numbers>

#include "tests/support/test_server.h"

namespace fleettwin {
namespace {

struct Reference {
  const char* flight;
  double sfpof;
  double interval_pof;
  double pcd;
};

// Control point CP7 of the PROF 3.0 examples, as shipped in crackR (Halbert 2014), by quadrature.
constexpr std::array kReference{Reference{"4615", 1.40e-10, 2.06e-8, 0.070},
                                Reference{"6923", 7.54e-8, 1.75e-5, 0.241},
                                Reference{"9231", 1.44e-6, 4.37e-4, 0.526}};

TEST(Cp7, RiskMatchesQuadrature) {
  SKIP_WITHOUT_REFERENCE_DATA("cp7")
  const TestServer server;
  server.run({"fleet", "apply", reference_path("cp7/fleet.toml")});
  const auto rows = rows_of(
      server.run({"risk", "--fleet", "cp7", "--inspect-at", "4615,6923,9231", "--format", "csv"}));
  ASSERT_EQ(rows.size(), kReference.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto [flight, sfpof, interval_pof, pcd] = kReference.at(i);
    EXPECT_EQ(rows[i][2], flight);
    EXPECT_NEAR(std::stod(rows[i][3]), sfpof, 0.25 * sfpof);
    EXPECT_NEAR(std::stod(rows[i][4]), interval_pof, 0.25 * interval_pof);
    EXPECT_NEAR(std::stod(rows[i][5]), pcd, 0.05 * pcd);
    // The table's rows put a step in the SFPOF just before each of these flights.
    EXPECT_NEAR(std::stod(rows[i][3]), sfpof, 4 * std::stod(rows[i][7]));
  }
}

// The reading lies far from the prior, where the pilot starts. Only a low toughness then fails
// soon.
TEST(Cp7, TheRiskOfALongCrackMatchesQuadrature) {
  SKIP_WITHOUT_REFERENCE_DATA("cp7")
  const TestServer server;
  server.run({"fleet", "apply", reference_path("cp7/fleet.toml")});
  server.run({"inspection", "record", "T1", "--fleet", "cp7", "--after-flight", "100",
              "--crack-size", "0.45", "--sd", "0.005"});
  const auto rows =
      rows_of(server.run({"risk", "--fleet", "cp7", "--at", "101", "--format", "csv"}));
  const double size = std::stod(
      rows_of(server.run({"twin", "T1", "--fleet", "cp7", "--format", "csv"})).at(1).at(5));
  double exact = 0;
  for (int i = -50; i <= 50; ++i) {
    const double intensity = std::lerp(1.4907, 1.6705, (size + 0.0005 * i - 0.43) / (0.518 - 0.43));
    for (int j = -80; j <= 40; ++j) {
      const double strength = (83 + 0.415 * j) / intensity;
      exact -= std::exp(-(i * i + j * j) / 200.0) / (200 * std::numbers::pi) *
               std::expm1(-std::exp((34.229 - strength) / 0.916));
    }
  }
  EXPECT_NEAR(std::stod(rows.at(0).at(3)), exact, 0.25 * exact);
}

}  // namespace
}  // namespace fleettwin
