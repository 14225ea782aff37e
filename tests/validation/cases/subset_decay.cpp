#include <cmath>
#include <functional>
#include <numbers>

#include <fmt/format.h>

#include "models/probability/normal.h"
#include "models/risk/importance.h"
#include "models/risk/subset.h"
#include "tests/support/cracks.h"
#include "tests/validation/cases/cases.h"
#include "tests/validation/cases/decay_table.h"
#include "tests/validation/cases/runs.h"

namespace fleettwin::subset_decay_case {
namespace {

constexpr std::size_t kSteps = 36;
constexpr double kThreshold = 0.3;
// The paper's slowest decay, from where it stands at step 10.
constexpr double kDecay = 0.005;
constexpr double kStart = 0.814;
// Keeps the experiment's "times", which are the lowest states, above one.
constexpr double kOffset = 10;

struct Decay {
  double noise_sd = 0;
  double start_sd = 0;
  double log_decay_sd = 0;

  Outcomes operator()(const Columns& scores) const {
    const Columns blank(scores.rows(), 1);
    Outcomes outcomes{blank, blank, blank};
    for (std::size_t i = 0; i < scores.rows(); ++i) {
      const double kept = std::exp(-2 * kDecay * std::exp(log_decay_sd * scores[kSteps][i]));
      double state = kStart + start_sd * scores[kSteps + 1][i];
      double lowest = state;
      for (std::size_t step = 0; step < kSteps; ++step) {
        state = kept * state + noise_sd * scores[step][i];
        lowest = std::min(lowest, state);
      }
      outcomes.times[0][i] = kOffset + lowest;
    }
    return outcomes;
  }
};

double density(double score) {
  return std::exp(-score * score / 2) / std::sqrt(2 * std::numbers::pi);
}

// With fixed parameters: the survivors' density is stepped on a grid above the threshold.
double first_passage(const Decay& decay) {
  constexpr double kSpacing = 5e-4;
  constexpr std::size_t kCells = 1800;
  const double kept = std::exp(-2 * kDecay);
  const auto place = [](std::size_t cell) {
    return kThreshold + (static_cast<double>(cell) + 0.5) * kSpacing;
  };
  std::vector<std::pair<double, double>> alive{{kStart, 1}};
  double failed = 0;
  for (std::size_t step = 0; step < kSteps; ++step) {
    std::vector<std::pair<double, double>> next(kCells);
    for (const auto& [state, mass] : alive) {
      failed += mass * normal_cdf((kThreshold - kept * state) / decay.noise_sd);
      for (std::size_t cell = 0; cell < kCells; ++cell) {
        const double score = (place(cell) - kept * state) / decay.noise_sd;
        next[cell].first = place(cell);
        next[cell].second +=
            std::abs(score) < 8 ? mass * density(score) * kSpacing / decay.noise_sd : 0;
      }
    }
    alive = std::move(next);
  }
  return failed;
}

// With little noise, a step near the threshold falls by eight of its sds, so only the last state
// counts. It is Gaussian for each decay.
double last_state(const Decay& decay) {
  double failed = 0;
  for (int node = -8000; node <= 8000; ++node) {
    const double score = node / 1000.0;
    const double kept = std::exp(-2 * kDecay * std::exp(decay.log_decay_sd * score));
    const double left = std::pow(kept, kSteps);
    const double sd = std::hypot(decay.start_sd * left,
                                 decay.noise_sd * std::sqrt((1 - left * left) / (1 - kept * kept)));
    failed += density(score) / 1000 * normal_cdf((kThreshold - kStart * left) / sd);
  }
  return failed;
}

struct Run {
  double estimate = 0;
  double histories = 0;
};

Run estimate(const Decay& decay, bool is_subset, std::uint64_t seed) {
  Run run;
  const RareEventProblem problem{
      kSteps + 2, {{.time = kOffset + kThreshold}}, [&](const Columns& scores) {
        run.histories += static_cast<double>(scores.rows());
        return decay(scores);
      }};
  const RandomStream random = test_stream(seed);
  const Sampler sampler = is_subset ? make_subset_sampler(problem, {.samples_per_level = 4000})
                                    : make_importance_sampler(problem, random);
  const int batches = is_subset ? 1 : 16;
  for (int index = 0; index < batches; ++index) {
    const Batch batch = sampler(random.branch(index));
    for (const WeightedTime& draw : batch.targets.front()) {
      run.estimate += draw.time < kOffset + kThreshold ? draw.mass / batches : 0;
    }
  }
  return run;
}

bool compare(std::string_view name, const Decay& decay, double exact, bool is_subset,
             std::size_t count) {
  constexpr double kBand = 2.576;
  constexpr double kLeastSaving = 1000;
  const auto runs =
      for_seeds(count, [&](std::uint64_t seed) { return estimate(decay, is_subset, seed); });
  const Mean mean = mean_of(runs, std::mem_fn(&Run::estimate));
  const double histories = mean_of(runs, std::mem_fn(&Run::histories)).value;
  const double run_error = mean.error * std::sqrt(count) / exact;
  const double saving = 1 / (exact * run_error * run_error * histories);
  const double off_by = (mean.value - exact) / mean.error;
  fmt::print("{:11} {:11} {:9.3e} {:9.3e} ± {:7.1e} {:+4.1f}se {:8.0f}% {:9.0f} {:8.0f}\n", name,
             is_subset ? "subset" : "importance", exact, mean.value, mean.error, off_by,
             100 * run_error, histories, saving);
  return std::abs(off_by) <= kBand && saving >= kLeastSaving;
}

}  // namespace

bool run(const CaseOptions& options) {
  print_decay_table(options.runs.value_or(200));
  const std::size_t runs = options.runs.value_or(100);
  fmt::print(
      "\nFalling below {} within {} steps, as the mean of {} runs. The saving is the histories "
      "that\n"
      "plain Monte Carlo needs for the same error, over those that were run.\n\n"
      "{:11} {:11} {:>9} {:>19} {:>6} {:>9} {:>9} {:>8}\n",
      kThreshold, kSteps, runs, "dominant", "estimator", "exact", "mean", "off by", "run error",
      "histories", "saving");
  const Decay noisy{.noise_sd = 0.01};
  const Decay uncertain{.noise_sd = 0.001, .start_sd = 0.02, .log_decay_sd = 0.192};
  bool is_met = true;
  for (const auto& [name, decay, exact] :
       {std::tuple("noise", noisy, first_passage(noisy)),
        std::tuple("parameters", uncertain, last_state(uncertain))}) {
    is_met = compare(name, decay, exact, true, runs) && is_met;
    is_met = compare(name, decay, exact, false, runs) && is_met;
  }
  return is_met;
}

}  // namespace fleettwin::subset_decay_case
