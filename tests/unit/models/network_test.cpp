#include "models/network/network.h"

#include <gmock/gmock.h>

#include <cmath>
#include <numeric>
#include <set>

#include "models/filters/mixed_resampling.h"
#include "models/inference/weights.h"
#include "models/network/network_run.h"
#include "tests/support/cracks.h"

namespace fleettwin::network_test {
namespace {

constexpr std::size_t kRows = 20'000;

void sum(const NodeInputs& in, std::span<double> out) {
  for (std::size_t i = 0; i < out.size(); ++i) {
    out[i] = in[0][i] + in[1][i];
  }
}

double mean(std::span<const double> values) {
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

NetworkRun start(const Network& network) {
  Columns statics(kRows, network.statics().size());
  std::ranges::fill(statics.values(), 5);
  return {network, statics, NetworkRun::first_states(network, statics),
          ParticleNoise(test_stream().normal_columns(kRows, 1)[0])};
}

auto is_malformed(const std::string& words) {
  return testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(words));
}

TEST(Network, NodesInAnyOrderSeeThisStepAndTheLast) {
  const Network network({
      Node::deterministic("ahead", {{"total"}, {"twice"}}, sum),
      Node::deterministic("total", {previous("total"), {"in"}}, sum).starting_from("base"),
      Node::deterministic("twice", {{"base"}, {"base"}}, sum),
      Node::constant("base", Prior::fixed(5)),
      Node::input("in"),
  });
  EXPECT_THAT(std::vector(network.once().begin(), network.once().end()),
              testing::ElementsAre(network.index_of("twice")));
  NetworkRun run = start(network);
  for (const double value : {1, 2, 3}) {
    std::ranges::fill(run[network.index_of("in")], value);
    run.step();
  }
  EXPECT_EQ(run[network.index_of("ahead")].back(), 5 + 1 + 2 + 3 + 10);
}

TEST(Network, MalformedNetworksAreRefusedByName) {
  const auto build = [](std::vector<Node> nodes) {
    return [nodes = std::move(nodes)] { const Network network(nodes); };
  };
  EXPECT_THAT(
      build({Node::deterministic("a", {{"b"}}, sum), Node::deterministic("b", {{"a"}}, sum)}),
      is_malformed("\"a\" is its own ancestor"));
  EXPECT_THAT(build({Node::deterministic("a", {{"b"}}, sum)}), is_malformed("no node \"b\""));
  EXPECT_THAT(build({Node::input("a"), Node::input("a")}), is_malformed("declared twice"));
  EXPECT_THAT(build({Node::discrete("coin", {}, {{0, 1}, {}, {{0.5, 0.6}}})}),
              is_malformed("\"coin\" has a row that is not"));
  EXPECT_THAT(build({Node::discrete("coin", {previous("coin")}, {{0, 1}, {{0.5}}, {{0.5, 0.5}}})}),
              is_malformed("a row for each combination"));
}

TEST(Network, AnAbsorbingStateAndARandomWalkFollowTheirLaws) {
  const auto walk = [](const NodeInputs& in, std::span<double> out) {
    sum({{in[0], in.noise}}, out);
  };
  const Network network({
      Node::discrete("broken", {previous("broken")}, {{0, 1}, {{0.5}}, {{0.98, 0.02}, {0, 1}}}),
      Node::continuous("walk", {previous("walk")}, walk),
  });
  NetworkRun run = start(network);
  for (int step = 0; step < 25; ++step) {
    run.step();
  }
  const double error = 4 * 0.5 / std::sqrt(kRows);
  EXPECT_NEAR(mean(run[0]), 1 - std::pow(0.98, 25), error);
  EXPECT_NEAR(std::inner_product(run[1].begin(), run[1].end(), run[1].begin(), 0.0) / kRows, 25,
              4 * 25 * std::sqrt(2.0 / kRows));
  run.step(30.5);
  EXPECT_NEAR(mean(run[0]), 1 - std::pow(0.98, 55.5), error);
}

TEST(MixedResampling, PartsTheCopiesAndKeepsMarginsAndDependence) {
  RandomStream random = test_stream();
  Columns particles = random.normal_columns(kRows, 2);
  std::vector<double> logs;
  for (std::size_t i = 0; i < kRows; ++i) {
    particles[1][i] = particles[0][i] > 1 ? 1 : 0;
    logs.push_back(-std::pow(particles[0][i] - 1.25, 2) / (2 * 0.25));
  }
  const std::vector<double> weights = normalise(logs);
  const Columns after = resample_mixed(
      particles, std::array{Variable::kContinuous, Variable::kDiscrete}, weights, random);
  // The posterior is N(1, 0.2).
  const WeightedSample sample(after[0], std::vector(kRows, 1.0 / kRows));
  const double error = 4 / std::sqrt(effective_sample_size(weights));
  EXPECT_NEAR(sample.mean(), 1, error * std::sqrt(0.2));
  EXPECT_NEAR(sample.sd() / std::sqrt(0.2), 1, error);
  EXPECT_NEAR(mean(after[1]), 0.5, error / 2);
  EXPECT_EQ(std::set(after[0].begin(), after[0].end()).size(), kRows);
  const double edge = sample.quantile(1 - mean(after[1]) - 1e-9);
  for (std::size_t i = 0; i < kRows; ++i) {
    ASSERT_EQ(after[1][i], after[0][i] > edge ? 1 : 0);
  }
}

}  // namespace
}  // namespace fleettwin::network_test
