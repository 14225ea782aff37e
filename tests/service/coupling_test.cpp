#include <gmock/gmock.h>

#include <algorithm>
#include <csignal>

#include "tests/support/requests.h"
#include "tests/support/test_server.h"

namespace fleettwin {
namespace {

using testing::Contains;
using testing::Not;
using Score = v1::BacktestScore;

// Tails T1 to T12, each after 80 flights.
class Coupling : public testing::Test {
 protected:
  void SetUp() override {
    for (int tail = 5; tail <= 12; ++tail) {
      fleet.add_tails("T" + std::to_string(tail));
    }
    fly(client);
  }

  void fly(const Client& to) const {
    apply_definition(to, fleet);
    for (const std::string& tail : fleet.tails()) {
      upload(to, flights(tail, 1, 80));
    }
  }

  void set_method(v1::Coupling::Method method) {
    fleet.mutable_control_points(0)->mutable_coupling()->set_method(method);
    apply_definition(client, fleet);
  }

  // T1 and on, a little faster than the prior expects.
  static std::vector<v1::Inspection> alike(int tails) {
    std::vector<v1::Inspection> found;
    for (int tail = 1; tail <= tails; ++tail) {
      const double offset = 0.05 * (tail % 3 - 1);
      found.push_back(
          inspection("T" + std::to_string(tail), 30 + tail, 10.4 + 0.05 * tail + offset, 0.1));
      found.push_back(inspection("T" + std::to_string(tail), 80, 13.7 + 3 * offset, 0.1));
    }
    return found;
  }

  v1::ControlPointExplanation explain(const std::string& tail) const {
    v1::ExplainLifeRequest request;
    request.set_name(tail_name("trial", tail));
    return client.explain_life(request).control_points(0);
  }

  v1::BacktestFleetResponse backtest(const std::string& options) const {
    return client.backtest_fleet(
        parse<v1::BacktestFleetRequest>("name: 'fleets/trial' " + options));
  }

  TestServer server;
  Client client = server.client();
  v1::FleetDefinition fleet = panel_fleet();
};

const Score& score_of(const v1::BacktestFleetResponse& response, Score::Target target,
                      bool inspected, v1::Coupling::Method method) {
  for (const Score& score : response.scores()) {
    if (score.target() == target && score.inspected() == inspected && score.method() == method) {
      return score;
    }
  }
  throw std::out_of_range("no such score");
}

TEST_F(Coupling, ARogueIsFlaggedAndFollowsItsOwnEvidenceWhileTheRestStay) {
  record(client, alike(8));
  const double before = median_life(client, "T12");
  record(client, {inspection("T9", 40, 13.8, 0.1), inspection("T9", 80, 24, 0.1)});
  EXPECT_THAT(life_of(client, "T9").flags(), Contains(v1::ROGUE));
  EXPECT_THAT(life_of(client, "T1").flags(), Not(Contains(v1::ROGUE)));
  EXPECT_NEAR(median_life(client, "T12"), before, 0.04 * before);
  const v1::ControlPointExplanation rogue = explain("T9");
  EXPECT_EQ(rogue.coupled_life(1).flights(), rogue.own_life(1).flights());

  const double bound = life_of(client, "T12").quantiles(0).flights();
  record(client, {inspection("T10", 80, 25, 0.1), inspection("T11", 80, 23, 0.1)});
  EXPECT_LT(life_of(client, "T12").quantiles(0).flights(), 0.8 * bound);
}

TEST_F(Coupling, ALoneSurprisinglyShortCrackIsNotSharedUntilItIsBorneOut) {
  const double before = median_life(client, "T12");
  record(client, {inspection("T1", 80, 9.4, 0.05)});
  ASSERT_THAT(life_of(client, "T1").flags(), testing::ElementsAre(v1::SURPRISE, v1::OPEN_CRACK));
  EXPECT_EQ(median_life(client, "T12"), before);
  record(client, {inspection("T2", 80, 9.45, 0.05)});
  EXPECT_GT(median_life(client, "T12"), 1.5 * before);
}

TEST_F(Coupling, FindingsStayWithinTheirGroup) {
  const double before = median_life(client, "T4");
  *fleet.add_groups() = parse<v1::Group>("by: 'batch' name: 'early' tails: ['T1', 'T2']");
  *fleet.add_groups() = parse<v1::Group>("by: 'batch' name: 'late' tails: ['T3', 'T4']");
  const auto apply = [&] { apply_definition(client, fleet); };
  EXPECT_THAT(apply, is_refused(Code::kInvalidArgument, "groups[0].by: no control point"));
  fleet.mutable_control_points(0)->mutable_coupling()->set_group_by("batch");
  fleet.mutable_control_points(0)->mutable_coupling()->set_rho(0.9);
  apply();

  const double ungrouped = median_life(client, "T6");
  const double grouped = median_life(client, "T2");
  record(client, {inspection("T1", 80, 15)});
  EXPECT_LT(median_life(client, "T2"), 0.85 * grouped);
  EXPECT_EQ(median_life(client, "T4"), before);
  EXPECT_EQ(median_life(client, "T6"), ungrouped);
  record(client, {inspection("T5", 80, 15)});
  EXPECT_LT(median_life(client, "T6"), 0.85 * ungrouped);
  EXPECT_EQ(explain("T2").group(), "early");
  EXPECT_EQ(explain("T2").informing_tails(), 1);

  fleet.mutable_groups(1)->add_tails("T1");
  EXPECT_THAT(apply,
              is_refused(Code::kInvalidArgument, "groups[1].tails[2]: tail \"T1\" is already"));
  fleet.mutable_groups(1)->set_tails(2, "T99");
  EXPECT_THAT(apply, is_refused(Code::kNotFound, "groups[1].tails[2]: "));
}

TEST_F(Coupling, PairwiseAnswersFollowFromTheFactsInForce) {
  auto& crack = *fleet.mutable_control_points(0)->mutable_crack();
  *crack.mutable_drift() = parse<v1::Drift>("log10_rate: 0.005 exponent: 0.005");
  set_method(v1::Coupling::PAIRWISE);
  const std::string uninformed = all_answers(client);
  const double before = median_life(client, "T12");
  record(client, {inspection("T3", 50, 14)});
  EXPECT_LT(median_life(client, "T12"), 0.95 * before);
  withdraw(client, inspection("T3", 50, 14));
  EXPECT_EQ(all_answers(client), uninformed);

  std::vector<v1::Inspection> found = alike(2);
  const TestServer other(1);
  fly(other.client());
  record(other.client(), found);
  record(client, {inspection("T1", 80, 20)});
  std::ranges::reverse(found);
  for (const v1::Inspection& each : found) {
    life_of(client, "T12");
    record(client, {each}, true);
  }
  const std::string expected = all_answers(other.client());
  EXPECT_EQ(all_answers(client), expected);
  server.stop(SIGKILL);
  server.start();
  EXPECT_EQ(all_answers(client), expected);
}

TEST_F(Coupling, AnInspectionsInfluenceIsWhatWithdrawingItWouldUndo) {
  record(client, {inspection("T1", 48, 11), inspection("T2", 48, 10.8), inspection("T3", 80, 17)});
  for (const v1::Coupling::Method method : {v1::Coupling::FLEET, v1::Coupling::PAIRWISE}) {
    set_method(method);
    const v1::ControlPointExplanation why = explain("T12");
    const double life = median_life(client, "T12");
    EXPECT_EQ(why.coupled_life(1).flights(), life);
    EXPECT_EQ(why.has_rho(), method == v1::Coupling::FLEET);
    ASSERT_EQ(why.influences_size(), 3);
    EXPECT_EQ(why.influences(0).tail(), "T3");
    withdraw(client, inspection("T3", 80, 0));
    EXPECT_NEAR(why.influences(0).median_life_change(), life - median_life(client, "T12"), 1e-6);
    record(client, {inspection("T3", 80, 17)}, true);

    set_method(v1::Coupling::NONE);
    EXPECT_EQ(why.own_life(1).flights(), median_life(client, "T12"));
  }
}

TEST_F(Coupling, ABacktestShowsWhatCouplingGainsAndChangesNothing) {
  EXPECT_THAT([&] { backtest(""); }, is_refused(Code::kFailedPrecondition, "nothing to score"));
  record(client, alike(8));
  const std::string before = all_answers(client);
  const auto result = backtest("");
  EXPECT_EQ(result.order(), v1::BacktestFleetRequest::FLIGHT);
  EXPECT_EQ(result.scores_size(), 6);
  const Score& alone = score_of(result, Score::CRACK_SIZE, false, v1::Coupling::NONE);
  EXPECT_EQ(alone.forecasts(), 16);
  EXPECT_LT(alone.bias(), 0) << "these cracks are longer than the prior expects";
  EXPECT_LT(score_of(result, Score::CRACK_SIZE, false, v1::Coupling::FLEET).crps(),
            0.7 * alone.crps());
  EXPECT_LT(score_of(result, Score::CRACK_SIZE, true, v1::Coupling::NONE).crps(), alone.crps());
  EXPECT_EQ(all_answers(client), before);
  EXPECT_THAT([&] { backtest("order: DATE"); },
              is_refused(Code::kFailedPrecondition, "dated flights"));
}

TEST_F(Coupling, ABacktestKnowsNothingOfTheSameTimeOrLater) {
  record(client, {inspection("T1", 80, 15), inspection("T2", 80, 15), inspection("T3", 80, 15)});
  const auto gain = [&](const std::string& order, v1::Coupling::Method method) {
    const auto result = backtest(order);
    return score_of(result, Score::CRACK_SIZE, true, v1::Coupling::NONE).crps() -
           score_of(result, Score::CRACK_SIZE, true, method).crps();
  };
  EXPECT_EQ(gain("order: FLIGHT", v1::Coupling::FLEET), 0);
  EXPECT_EQ(gain("order: FLIGHT", v1::Coupling::PAIRWISE), 0);
  EXPECT_GT(gain("order: JOURNAL", v1::Coupling::FLEET), 0.2);

  // The same flights, a year apart from tail to tail.
  for (int tail = 1; tail <= 3; ++tail) {
    std::vector<v1::Flight> dated = flights("T" + std::to_string(tail), 1, 80);
    for (v1::Flight& each : dated) {
      each.mutable_start_time()->set_seconds(std::int64_t{86'400} * (365 * tail + each.number()));
    }
    upload(client, dated, {.correction = true});
  }
  EXPECT_EQ(gain("", v1::Coupling::FLEET), gain("order: JOURNAL", v1::Coupling::FLEET));
}

TEST_F(Coupling, ABacktestScoresLivesAgainstKnownFailures) {
  // With nothing uncertain, the forecast is one known life.
  *fleet.mutable_control_points(0)->mutable_crack() = parse<v1::Crack>(R"(
    initial_size { fixed: 9 } critical_size { fixed: 14 } geometry { constant: 1 }
    paris { reference_delta_k: 12 log10_rate { fixed: -3.95 } exponent { fixed: 3 } }
    discrepancy { sd: 0 })");
  apply_definition(client, fleet);
  const double life = 80 + median_life(client, "T1");
  ASSERT_NEAR(life, 105, 1);
  const auto failing_at = [&](double flight) {
    return backtest("methods: NONE failures { tail: 'T1' failure_flight: " +
                    std::to_string(flight) + "}")
        .scores(0);
  };
  const Score near = failing_at(100);
  EXPECT_EQ(near.target(), Score::LIFE);
  EXPECT_EQ(near.forecasts(), 8);
  EXPECT_NEAR(near.bias(), life - 100, 1e-6);
  EXPECT_EQ(near.optimistic(), 1);
  EXPECT_EQ(near.alpha_lambda(), 1);
  EXPECT_EQ(near.prognostic_horizon(), 90);
  EXPECT_EQ(failing_at(80).alpha_lambda(), 0);
  EXPECT_EQ(failing_at(80).prognostic_horizon(), 0);
  EXPECT_THAT([&] { failing_at(-1); },
              is_refused(Code::kInvalidArgument, "failures[0].failure_flight"));
}

}  // namespace
}  // namespace fleettwin
