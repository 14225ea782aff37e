#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "tests/support/requests.h"
#include "tests/support/test_server.h"

namespace fleettwin {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

class Answers : public testing::Test {
 protected:
  // Applies `fleet`, and flies T1 and T2 for 80 flights.
  void fly() {
    apply_definition(client, fleet);
    upload(client, flights("T1", 1, 80));
    upload(client, flights("T2", 1, 80));
  }

  v1::ControlPoint& point() { return *fleet.mutable_control_points(0); }

  TestServer server;
  Client client = server.client();
  v1::FleetDefinition fleet = panel_fleet();
};

TEST_F(Answers, LifeMatchesTheClosedFormInBothSystemsOfUnits) {
  *point().mutable_crack() = parse<v1::Crack>(R"(
    initial_size { fixed: 2 } critical_size { fixed: 30 } geometry { constant: 1.1 }
    walker { log10_rate { fixed: -13 } exponent { fixed: 3 } gamma { fixed: 0.5 } }
    discrepancy { sd: 0 })");
  *point().mutable_stress() = parse<v1::Transfer>("channel: 'nz' gain: 2 offset: 24");
  for (const auto& [units, length] :
       {std::pair{v1::FleetDefinition::SI, 0.001}, {v1::FleetDefinition::US, 1.0}}) {
    fleet.set_units(units);
    fly();
    const double stress = std::sqrt(96 * 144.0);  // Of range and peak, after the transfer.
    const double rate = 1e-13 * std::pow(1.1 * stress * std::sqrt(std::numbers::pi * length), 3);
    const double life = 2 / rate * (1 / std::sqrt(2) - 1 / std::sqrt(30)) / 1000;
    EXPECT_NEAR(life_of(client, "T1", "horizon_flights: 10000000").quantiles(0).flights(),
                std::min(life - 80, 1e7), 1e-6 * life);
    client.delete_fleet(parse<v1::DeleteFleetRequest>("name: 'fleets/trial' force: true"));
  }
}

TEST_F(Answers, AFindingReachesAnUninspectedTailOnlyUnderCoupling) {
  fly();
  const double before = median_life(client, "T2");
  record(client, {inspection("T1", 80, 15)});
  EXPECT_LT(median_life(client, "T2"), 0.85 * before);
  EXPECT_LT(median_life(client, "T1"), median_life(client, "T2"));
  const v1::ControlPointTwin twin = twin_of(client, "T2").control_points(0);
  EXPECT_GT(twin.crack_size().mean(), twin.own_crack_size().mean());
  EXPECT_NEAR(twin.rho(), 0.25, 0.01) << "one tail says nothing of how alike tails are";

  point().mutable_coupling()->set_method(v1::Coupling::NONE);
  apply_definition(client, fleet);
  EXPECT_EQ(median_life(client, "T2"), before);
}

TEST_F(Answers, TheTwinsHistoryRunsThroughItsInspectionsToThePresent) {
  fly();
  record(client, {inspection("T1", 40, 10.6, 0.05), inspection("T2", 40, 10.4)});
  const v1::Twin twin = twin_of(client, "T1");
  const v1::ControlPointTwin& panel = twin.control_points(0);
  EXPECT_EQ(twin.sequence(), sequence_of(client));
  std::vector<std::uint32_t> moments;
  std::vector<double> sizes;
  for (const v1::CrackSizeAt& moment : panel.history()) {
    moments.push_back(moment.flight());
    sizes.push_back(moment.crack_size().mean());
  }
  ASSERT_THAT(moments, ElementsAre(0, 16, 32, 40, 48, 64, 80));
  EXPECT_TRUE(std::ranges::is_sorted(sizes));
  EXPECT_NEAR(sizes[3], 10.6, 0.05);
  EXPECT_EQ(sizes.back(), panel.crack_size().mean());
  EXPECT_EQ(panel.parameters(2).name(), "log10_rate");
  EXPECT_LT(panel.parameters(2).distribution().sd(), 0.1);
  EXPECT_THAT(panel.inspections(0).flags(), IsEmpty());
}

TEST_F(Answers, ASurpriseIsFlaggedAndStillMovesTheTwin) {
  fly();
  record(client, {inspection("T1", 80, 45)});
  const v1::Twin twin = twin_of(client, "T1");
  EXPECT_THAT(twin.flags(), ElementsAre(v1::SURPRISE, v1::OPEN_CRACK));
  EXPECT_NEAR(twin.control_points(0).crack_size().mean(), 45, 0.2);
  EXPECT_LT(median_life(client, "T1"), 3);
}

TEST_F(Answers, ACrackBeyondTheCriticalSizeLeavesNoLife) {
  fly();
  record(client, {inspection("T1", 80, 55)});
  EXPECT_EQ(life_of(client, "T1").quantiles(2).flights(), 0);
  EXPECT_EQ(life_of(client, "T1").control_points(0).failed_share(), 1);
}

TEST_F(Answers, MissingFlightsAreFilledFromTheUsageAndFlagged) {
  apply_definition(client, fleet);
  upload(client, flights("T1", 1, 20));
  upload(client, flights("T1", 61, 80));
  EXPECT_THAT(life_of(client, "T1").flags(), ElementsAre(v1::MISSING_FLIGHTS));
  EXPECT_EQ(twin_of(client, "T1").control_points(0).missing_flights(), 40);
  const double filled = median_life(client, "T1");
  upload(client, flights("T1", 21, 60));
  EXPECT_THAT(life_of(client, "T1").flags(), IsEmpty());
  EXPECT_NEAR(filled, median_life(client, "T1"), 1e-6);
}

TEST_F(Answers, ATailWithoutFlightsBorrowsTheFleetsUsageOrSaysThatThereIsNone) {
  apply_definition(client, fleet);
  EXPECT_THAT(life_of(client, "T1").flags(), ElementsAre(v1::NO_USAGE));
  EXPECT_THAT(life_of(client, "T1").quantiles(), IsEmpty());
  upload(client, flights("T2", 1, 3));
  EXPECT_THAT(life_of(client, "T1").flags(), ElementsAre(v1::FLEET_USAGE));
  EXPECT_THAT(life_of(client, "T2").flags(), ElementsAre(v1::SHORT_HISTORY));

  const double as_new = median_life(client, "T1");
  record(client, {inspection("T1", 150, 20)});
  EXPECT_THAT(life_of(client, "T1").flags(), Contains(v1::RESTARTED));
  EXPECT_NEAR(twin_of(client, "T1").control_points(0).crack_size().mean(), 20, 0.05);
  EXPECT_LT(median_life(client, "T1"), as_new / 2);
}

TEST_F(Answers, OneFlightDoesNotSpeakForManyMissingOnes) {
  point().mutable_coupling()->set_method(v1::Coupling::NONE);
  fleet.mutable_screening()->add_skip(v1::Doubt::RESCALED);
  fly();
  // A harsh flight must not teach a slow material, nor a mild one promise a long life.
  upload(client, {flight("T3", 1, 100), flight("T4", 1, 5)});
  record(client, {inspection("T3", 80, 12), inspection("T4", 80, 12)});
  for (const char* tail : {"T3", "T4"}) {
    EXPECT_THAT(life_of(client, tail).flags(),
                ElementsAre(v1::MISSING_FLIGHTS, v1::RESTARTED, v1::FLEET_USAGE, v1::OPEN_CRACK));
    EXPECT_NEAR(twin_of(client, tail).control_points(0).parameters(2).distribution().mean(), -3.95,
                4 * 0.15 / std::sqrt(500));
    EXPECT_LT(life_of(client, tail).quantiles(0).flights(), median_life(client, "T1"));
  }
  record(client, {inspection("T4", 81, 6, 3)});
  EXPECT_GT(twin_of(client, "T4").control_points(0).crack_size().quantiles(0).value(), 11.5)
      << "a vague reading must not erase a sharp one";
}

TEST_F(Answers, ALifeBeyondTheHorizonIsCensored) {
  fly();
  const auto horizon = static_cast<int>(median_life(client, "T1"));
  const auto lives =
      life_of(client, "T1", "horizon_flights: " + std::to_string(horizon)).quantiles();
  EXPECT_FALSE(lives[0].censored());
  EXPECT_TRUE(lives[2].censored());
  EXPECT_EQ(lives[2].flights(), horizon);
}

TEST_F(Answers, AGivenSpectrumReplacesTheTailsUsage) {
  fly();
  const v1::LifeQuantile life =
      life_of(client, "T1",
              "spectrum { hours: 3 channels { cycles { ranges: 48 means: 36 counts: 2000 } } }")
          .quantiles(1);
  EXPECT_NEAR(life.flights(), median_life(client, "T1") / 2, 1e-6);
  EXPECT_DOUBLE_EQ(life.cycles(), 2000 * life.flights());
  EXPECT_DOUBLE_EQ(life.hours(), 3 * life.flights());
  EXPECT_THAT([&] { life_of(client, "T1", "quantiles: [0.5, 1]"); },
              is_refused(Code::kInvalidArgument, "options.quantiles[1]: "));
}

TEST_F(Answers, HoursAndDatesFollowFromTheFlightsThatCarryThem) {
  fly();
  EXPECT_FALSE(life_of(client, "T1").quantiles(1).has_hours());
  EXPECT_FALSE(life_of(client, "T1").quantiles(1).has_end_time());
  std::vector<v1::Flight> dated = flights("T1", 81, 100);
  for (v1::Flight& each : dated) {
    each.set_hours(1.5);
    each.mutable_start_time()->set_seconds(std::int64_t{1000} * each.number());
  }
  upload(client, dated);
  const v1::LifeQuantile life = life_of(client, "T1").quantiles(1);
  EXPECT_DOUBLE_EQ(life.hours(), 1.5 * life.flights());
  EXPECT_NEAR(static_cast<double>(life.end_time().seconds()), 1000 * (100 + life.flights()), 1);
}

TEST_F(Answers, TheForecastBandRunsFromNowToFailure) {
  fly();
  const v1::RemainingLife life = life_of(client, "T1", "forecast_steps: 8");
  const auto& band = life.control_points(0).forecast();
  ASSERT_EQ(band.size(), 9);
  EXPECT_EQ(band[0].flight(), 80);
  EXPECT_NEAR(band[0].crack_size().mean(),
              twin_of(client, "T1").control_points(0).crack_size().mean(), 1e-9);
  EXPECT_EQ(band[8].flight(), 80 + std::ceil(life.quantiles(2).flights()));
  EXPECT_EQ(band[8].crack_size().quantiles(1).value(), 49.8);
}

TEST_F(Answers, ATailsLifeIsThatOfItsFirstControlPointToFail) {
  *fleet.add_control_points() = panel_fleet().control_points(0);
  point().set_name("mild");
  point().mutable_stress()->set_gain(0.95);
  fly();
  const v1::RemainingLife life = life_of(client, "T1");
  EXPECT_EQ(life.governing_control_point(), "panel");
  EXPECT_LT(life.quantiles(1).flights(), 0.9 * life.control_points(1).quantiles(1).flights());
  EXPECT_THAT([&] { record(client, {inspection("T1", 80, 12)}); },
              is_refused(Code::kInvalidArgument, "control_point: is required"));

  v1::Inspection found = inspection("T1", 80, 25);
  found.set_control_point("mild");
  record(client, {found});
  EXPECT_EQ(life_of(client, "T1").governing_control_point(), "mild");
}

TEST_F(Answers, AControlPointWhoseChannelIsAbsentTakesTheFlightAsMissing) {
  *fleet.add_control_points() = panel_fleet().control_points(0);
  point().set_name("lug");
  point().mutable_stress()->set_channel("gauge");
  apply_definition(client, fleet);
  v1::Flight partial = flight("T1", 1);
  partial.mutable_channels(0)->set_name("stress");
  upload(client, {partial});
  const v1::RemainingLife life = life_of(client, "T1");
  EXPECT_THAT(life.control_points(0).flags(), ElementsAre(v1::MISSING_FLIGHTS, v1::NO_USAGE));
  EXPECT_EQ(life.control_points(1).quantiles_size(), 3);
  EXPECT_THAT(life.quantiles(), IsEmpty()) << "an unknown part must not give a known whole";
}

TEST_F(Answers, TheFleetIsRankedByUrgency) {
  point().mutable_coupling()->set_method(v1::Coupling::NONE);
  fly();
  upload(client, flights("T3", 1, 100));
  record(client, {inspection("T2", 80, 45)});
  std::vector<std::string> order;
  const auto request = parse<v1::ListRemainingLivesRequest>("parent: 'fleets/trial' page_size: 3");
  const v1::ListRemainingLivesResponse ranking = client.list_remaining_lives(request);
  for (const v1::RemainingLife& life : ranking.lives()) {
    order.push_back(life.tail());
    EXPECT_EQ(life.DebugString(), life_of(client, life.tail()).DebugString());
  }
  EXPECT_THAT(order, ElementsAre("T2", "T3", "T1", "T4"));
}

}  // namespace
}  // namespace fleettwin
