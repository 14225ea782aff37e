#include <gmock/gmock.h>

#include <cmath>

#include "client/importers/definition_file.h"
#include "models/filters/regularised_filter.h"
#include "models/filters/tempered_filter.h"
#include "models/prognosis/forecast.h"
#include "server/twin/definition/models/wing_definition.h"
#include "tests/support/cracks.h"
#include "tests/support/files.h"
#include "tests/support/requests.h"
#include "tests/support/wings.h"

namespace fleettwin::wing_test {
namespace {

constexpr std::size_t kParticles = 4000;

Forecast after(const DamageModel& model, const FlightInterval& interval) {
  const Particles particles = draw_prior(model, kParticles, {});
  return {model, particles, interval, 0, 0, {}};
}

double mean_of(const Forecast& forecast, const std::string& name) {
  const auto names = forecast.model().parameter_names();
  return forecast.parameter(std::ranges::find(names, name) - names.begin()).mean();
}

// Ten times as fast, with a bolt that loosens sooner.
WingOptions hasty_wing() {
  WingOptions wing = example_wing();
  wing.log10_rate = Prior::fixed(-7.4);
  wing.bolt_resistance = Prior::fixed(0.22);
  return wing;
}

TEST(Wing, ColumnsAgreeWithOneWingAtATimeOnTheStandInItself) {
  const WingOptions wing = hasty_wing();
  const auto model = make_network_model(wing_network(wing));
  const std::vector<double> loads = wing_loads(350, 0);
  const Forecast forecast = after(*model, make_interval(model->summarise(cycles_of(loads))));

  const WeightedSample sizes = forecast.crack_size();
  double plastic = 0;
  double loose = 0;
  double rank = 0;
  double in_band = 0;
  for (std::size_t i = 0; i < kParticles; ++i) {
    ScalarWing one(wing, ScalarWing::Stress::kStandIn, i);
    for (const double load : loads) {
      one.step(load);
    }
    plastic += one.is_plastic ? 1.0 / kParticles : 0;
    loose += one.is_loose ? 1.0 / kParticles : 0;
    rank += sizes.cdf(one.size) / kParticles;
    in_band += std::abs(sizes.cdf(one.size) - 0.5) < 0.45 ? 1.0 / kParticles : 0;
  }
  const double error = 4 * std::sqrt(2.0 / kParticles);
  EXPECT_THAT((std::array{plastic, loose}), testing::Each(testing::DoubleNear(0.5, 0.35)));
  EXPECT_NEAR(mean_of(forecast, "plastic_zone"), plastic, error / 2);
  EXPECT_NEAR(mean_of(forecast, "bolt_loose"), loose, error / 2);
  EXPECT_NEAR(rank, 0.5, error / std::sqrt(12));
  EXPECT_NEAR(in_band, 0.9, error * 0.3);
}

TEST(Wing, DrawnLoadsGiveTheLifeThatMeasuredOnesDo) {
  WingOptions wing = hasty_wing();
  wing.parameters.at("T4") = Prior::fixed(0.06);
  wing.plastic_factor = Prior::fixed(0.75);
  const std::vector<double> loads = wing_loads(20'000, 1);
  ScalarWing truth(wing, ScalarWing::Stress::kStandIn, 0);
  double life = 0;
  while (truth.size < 0.5) {
    truth.step(loads.at(static_cast<std::size_t>(life++)));
  }
  for (const auto kind : {LoadModel::Kind::kArma, LoadModel::Kind::kCounting}) {
    NetworkOptions network = wing_network(wing);
    network.load_model = kind;
    const auto model = make_network_model(network);
    const Usage usage = Usage::recorded(model->summarise(cycles_of(loads)));
    const WeightedSample lives = after(*model, {}).remaining_flights(usage);
    EXPECT_NEAR(lives.mean() * 20'000, life, 4 * lives.sd() * 20'000);
    EXPECT_LT(lives.sd(), 0.04 * lives.mean());
  }
}

TEST(Wing, AnotherDamageStateIsOnlyANewNode) {
  NetworkOptions network = wing_network(example_wing());
  network.nodes.push_back(Node::discrete("corroded", {previous("corroded")},
                                         {{0, 1}, {{0.5}}, {{0.99, 0.01}, {0, 1}}}));
  const auto model = make_network_model(network);
  const FlightInterval interval = make_interval(model->summarise(cycles_of(wing_loads(100, 0))));
  EXPECT_NEAR(mean_of(after(*model, interval), "corroded"), 1 - std::pow(0.99, 100),
              2 / std::sqrt(kParticles));
}

TEST(Wing, ThePapersResetDiscardsWhatWasKnownOfTheSize) {
  const NetworkOptions network = wing_network(example_wing());
  for (const bool restarts : {false, true}) {
    const auto model = make_network_model(network);
    const GroupMember member = plain_member(*make_regularised_filter(model, restarts), 1000, 0,
                                            {{1, 0.0595, 0.002}}, {{0.15, 0.075, 100}});
    const double sd = size_sample(*model, *member.own->fetch_particles(never_interrupt)).sd();
    EXPECT_NEAR(sd, restarts ? 0.002 : 0.0002, 0.0002);
  }
}

TEST(Wing, FaultsInItsDefinitionAreNamed) {
  const v1::Wing sound = DefinitionFile(source_path("client/examples/wing/fleet.toml"))
                             .definition.control_points(0)
                             .wing();
  const auto expect_fault = [](const v1::Wing& wing, const std::string& words) {
    v1::ControlPoint point;
    *point.mutable_wing() = wing;
    EXPECT_THAT([&] { build_wing(point, v1::FleetDefinition::US, Field("wing")); },
                is_refused(Code::kInvalidArgument, words));
  };
  for (const auto& [change, words] : std::map<std::string, std::string>{
           {"anchor_offsets { offset: [-1, 1] probability: [0.5, 0.4] }",
            "wing.anchor_offsets.probability: must sum to one, not 0.9"},
           {"anchor_offsets { offset: [5] probability: [1] }", "runs go from 7.9 to 12"},
           {"loosening { from: [0.9, 0.8] probability: [0.1, 0.2] }",
            "loosening.from[1]: must be above"},
           {"plastic_zone { from: [0.1, 0.2] probability: [0.1] }",
            "plastic_zone.probability: has 1 values"},
           {"plastic_zone { from: [0.1] probability: [1.5] }",
            "probability[0]: must be from 0 to 1"},
           {"parameters { name: 't4' prior { fixed: 1 } }", "did you mean \"T4\""},
       }) {
    v1::Wing wing = sound;
    wing.MergeFrom(parse<v1::Wing>(change));
    expect_fault(wing, words);
  }
  v1::Wing wing = sound;
  wing.mutable_parameters()->RemoveLast();
  expect_fault(wing, "lacks the surrogate's input \"TR\"");
  wing = sound;
  wing.mutable_surrogate()->set_noise_sd(0);
  for (auto& input : *wing.mutable_surrogate()->mutable_inputs()) {
    input.set_values(1, input.values(0));
  }
  expect_fault(wing, "wing.surrogate: the runs are singular");
}

}  // namespace
}  // namespace fleettwin::wing_test
