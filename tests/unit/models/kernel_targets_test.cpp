// Every vector kernel on every instruction set that this machine has. crack_model_test.cpp holds
// Paris's and Walker's laws to their oracle on each.

#include <gmock/gmock.h>
#include <hwy/targets.h>

#include <cmath>

#include "models/filters/tempered_filter.h"
#include "models/probability/vector_math_kernel.h"
#include "models/prognosis/forecast.h"
#include "tests/support/cracks.h"
#include "tests/support/law_trials.h"
#include "tests/support/wings.h"

namespace fleettwin::kernel_targets_test {
namespace {

class Kernels : public testing::TestWithParam<std::int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  // Other tests hold the best instruction set to the oracles. The count leaves a vector unfilled.
  static void expect_the_best_targets_growth(const DamageModel& model,
                                             const std::vector<Cycle>& flight) {
    const Particles particles = draw_prior(model, 37, {});
    const auto grow = [&] {
      Columns state = particles.state;
      model.propagate(model.parameters(particles.scores), make_interval(model.summarise(flight)),
                      portable_uniforms(37), state);
      return model.main_sizes(state);
    };
    const std::vector<double> ours = grow();
    hwy::SetSupportedTargetsForTest(0);
    EXPECT_THAT(ours, testing::Pointwise(testing::DoubleNear(1e-9), grow()));
    EXPECT_GT(ours[0], 1.001 * model.main_sizes(particles.state)[0]);
    hwy::SetSupportedTargetsForTest(GetParam());
  }
};

TEST_P(Kernels, ExponentialsAndLogarithmsAreExactToRounding) {
  std::vector<double> arguments = portable_uniforms(2001);
  std::ranges::transform(arguments, arguments.begin(),
                         [](double u) { return 700 * std::pow(2 * u - 1, 3); });
  std::vector<double> values = arguments;
  exponentiate(values);
  for (std::size_t i = 0; i < values.size(); ++i) {
    EXPECT_NEAR(values[i] / std::exp(arguments[i]), 1, 1e-15);
  }
  take_logarithms(values);
  EXPECT_THAT(values, testing::Pointwise(testing::DoubleNear(1e-12), arguments));
  std::array ends{-HUGE_VAL, -701.0, 0.0, HUGE_VAL};
  exponentiate(ends);
  EXPECT_THAT(ends, testing::ElementsAre(0, 0, 1, testing::DoubleEq(std::exp(700))));
}

TEST_P(Kernels, NormalVariatesHaveTheirMoments) {
  const Columns scores = test_stream().normal_columns(20'001, 1);
  const WeightedSample sample(scores[0], std::vector(scores.rows(), 1.0 / 20'001));
  EXPECT_NEAR(sample.mean(), 0, 4 / std::sqrt(20'001));
  EXPECT_NEAR(sample.sd(), 1, 4 / std::sqrt(40'002));
}

TEST_P(Kernels, LawsOfCyclesAndTheWingGrowAlike) {
  RandomStream random = test_stream();
  const std::vector<Cycle> flight = varied_flight(4000, 45, random);
  for (const auto& [name, options] : sampled_laws()) {
    SCOPED_TRACE(name);
    expect_the_best_targets_growth(*make_crack_model(options), flight);
  }
  expect_the_best_targets_growth(*make_network_model(wing_network(example_wing())),
                                 cycles_of(wing_loads(300, 0)));
}

INSTANTIATE_TEST_SUITE_P(Targets, Kernels, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),
                         [](const auto& target) { return hwy::TargetName(target.param); });

}  // namespace
}  // namespace fleettwin::kernel_targets_test
