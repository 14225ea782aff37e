#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include "models/surrogate/design.h"
#include "models/surrogate/fit.h"
#include "models/surrogate/response_slice.h"
#include "tests/support/cracks.h"

namespace fleettwin::surrogate_test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;

struct Runs {
  Columns inputs{40, 3};
  std::vector<double> outputs;

  Runs() {
    const std::vector<double> draws = portable_uniforms(160);
    for (std::size_t run = 0; run < inputs.rows(); ++run) {
      const auto x = std::span(draws).subspan(4 * run, 4);
      for (std::size_t input = 0; input < 3; ++input) {
        inputs[input][run] = x[input];
      }
      outputs.push_back(std::sin(5 * x[0]) + 2 * x[1] * x[1] * std::cos(3 * x[2]) +
                        0.1 * (x[3] - 0.5));
    }
  }
};

// The fit of OpenTURNS to those runs, from tests/oracles/expected_fits.py.
Hyperparameters openturns_fit() {
  return {-0.0611575, 1.78994, 1.78994 * std::sqrt(3.548e-4), {0.476408, 0.758252, 0.69198}};
}

TEST(GaussianProcess, PredictsAsOpenTurnsDoes) {
  const Runs runs;
  Columns points(2, 3);
  std::ranges::copy(std::array{0.2, 0.95, 0.7, 0.05, 0.4, 0.9}, points.values().begin());
  const auto [means, variances] =
      GaussianProcess(runs.inputs, runs.outputs, openturns_fit()).predict(points);
  EXPECT_THAT(means, ElementsAre(DoubleNear(1.205223, 1e-4), DoubleNear(-0.824070, 1e-4)));
  EXPECT_NEAR(std::sqrt(variances[0]), 0.051150, 1e-4);
  EXPECT_NEAR(std::sqrt(variances[1]), 0.216248, 1e-4);
}

// Its noise comes from a grid with steps of 12% in the variance, which moves the rest a little.
TEST(GaussianProcess, FitFindsTheOptimumOfOpenTurns) {
  const Runs runs;
  const GaussianProcess theirs(runs.inputs, runs.outputs, openturns_fit());
  const GaussianProcess ours = fit_gaussian_process(runs.inputs, runs.outputs);
  EXPECT_GE(ours.log_marginal_likelihood(), theirs.log_marginal_likelihood() - 1e-6);
  for (std::size_t input = 0; input < 3; ++input) {
    EXPECT_NEAR(ours.settings().lengths[input] / theirs.settings().lengths[input], 1, 0.03);
  }
  EXPECT_NEAR(ours.settings().sd / theirs.settings().sd, 1, 0.06);
  EXPECT_NEAR(ours.settings().noise_sd / theirs.settings().noise_sd, 1, 0.06);
}

TEST(GaussianProcess, LeaveOneOutEqualsAProcessWithoutThatRun) {
  const Runs runs;
  std::vector<std::size_t> rest(39);
  std::iota(rest.begin(), rest.end(), 1);
  const auto alone =
      GaussianProcess(runs.inputs.select(rest), {runs.outputs.begin() + 1, runs.outputs.end()},
                      openturns_fit())
          .predict(runs.inputs);
  const auto all = GaussianProcess(runs.inputs, runs.outputs, openturns_fit()).leave_one_out();
  EXPECT_NEAR(all.means[0], alone.means[0], 1e-9);
  EXPECT_NEAR(all.variances[0], alone.variances[0], 1e-9);
}

TEST(GaussianProcess, RepeatedRunsWithoutNoiseAreSingular) {
  EXPECT_THROW(GaussianProcess(Columns(3, 1), {1, 2, 3}, {.lengths = {1}}), std::domain_error);
}

TEST(ResponseSlice, StaysWellWithinTheErrorOfItsProcess) {
  const Runs runs;
  const auto process =
      std::make_shared<const GaussianProcess>(runs.inputs, runs.outputs, openturns_fit());
  const ResponseSlice slice(process, {{{0, 0, 1}, {2, 0, 1}}});
  Columns points(203, 3);
  test_stream().fill_uniform(points.values());
  Columns coefficients(points.rows(), slice.width());
  slice.prepare(std::array{std::as_const(points)[1]}, coefficients.values());
  std::vector<double> values(points.rows());
  slice.evaluate(coefficients.values(), points[0], points[2], std::vector<double>(points.rows()),
                 values);

  double squared_error = 0;
  for (std::size_t run = 0; run < runs.outputs.size(); ++run) {
    squared_error += std::pow(process->leave_one_out().means[run] - runs.outputs[run], 2) / 40;
  }
  EXPECT_THAT(values, testing::Pointwise(DoubleNear(0.2 * std::sqrt(squared_error)),
                                         process->predict(points).means));
}

TEST(LatinHypercube, UsesEveryLevelOfEveryInputOnce) {
  RandomStream random = test_stream();
  Columns design = latin_hypercube(5, 3, random);
  EXPECT_FALSE(std::ranges::equal(design[0], design[1]));
  for (std::size_t input = 0; input < 3; ++input) {
    std::ranges::sort(design[input]);
    EXPECT_THAT(design[input], ElementsAre(0, 0.25, 0.5, 0.75, 1));
  }
}

}  // namespace
}  // namespace fleettwin::surrogate_test
