// The impact case of Guo, Zhang and Wang (2022). The paper gives the impact and the life, but not
// its paths or its noises. Ours are invented, with sensors about as noisy as its errors imply.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "models/damage/delamination/first_passage.h"
#include "models/probability/gaussian.h"
#include "models/probability/normal.h"
#include "server/twin/definition/models/delamination_definition.h"
#include "tests/support/cracks.h"
#include "tests/support/monitored.h"
#include "tests/validation/cases/cases.h"
#include "tests/validation/cases/runs.h"

namespace fleettwin::delamination_case {
namespace {

using Kind = DriftFilter::Kind;

constexpr std::size_t kRuns = 8000;
// A step is 1,000 cycles.
constexpr std::size_t kSteps = 161;
constexpr std::size_t kImpactStep = 100;
constexpr double kTrueLife = 161.6;

struct Quantity {
  const char* name;
  double start;
  double growth;
  double impact;
  double papers_reduction;
  // Both filters have these. They trust the model, as the paper's plain filter evidently does.
  WienerProcess process;
  double sd;

  double at(std::size_t step) const {
    return start + growth * std::log1p(static_cast<double>(step) / 40) +
           (step >= kImpactStep ? impact : 0);
  }
};

constexpr std::array kQuantities{
    Quantity{"size (mm)", 10, 12, 4, 60.25, {{10, 1}, {0.25, 0.1}, 0.01, 3e-4}, 0.6},
    Quantity{"strain (µε)", 3000, 1484, 800, 76.52, {{3000, 150}, {30, 12}, 1.3, 0.04}, 80}};

// At each step, over all runs.
struct Errors {
  std::vector<double> actual = std::vector<double>(kSteps);
  std::vector<double> reported = std::vector<double>(kSteps);

  // The paper's average RMSE.
  double average() const { return std::reduce(actual.begin(), actual.end()) / kSteps; }
  double ratio(std::size_t first, std::size_t last) const {
    return std::reduce(&actual[first - 1], &actual[last - 1] + 1) /
           std::reduce(&reported[first - 1], &reported[last - 1] + 1);
  }
};

Errors simulate(const Quantity& quantity, Kind kind, const WienerProcess& process,
                std::size_t runs) {
  Errors errors;
  const Columns noise = test_stream().normal_columns(kSteps, runs);
  for (std::size_t run = 0; run < runs; ++run) {
    DriftFilter filter(kind, process);
    for (std::size_t i = 0; i < kSteps; ++i) {
      filter.wait(1);
      filter.measure(quantity.at(i + 1) + quantity.sd * noise[run][i], quantity.sd);
      const Normal level = filter.level();
      errors.actual[i] += std::pow(level.mean - quantity.at(i + 1), 2) / static_cast<double>(runs);
      errors.reported[i] = level.sd;
    }
  }
  std::ranges::transform(errors.actual, errors.actual.begin(),
                         [](double square) { return std::sqrt(square); });
  return errors;
}

WienerProcess best_plain_noises(const Quantity& quantity) {
  constexpr std::size_t kTuningRuns = 100;
  WienerProcess best = quantity.process;
  double least = HUGE_VAL;
  for (int level = 0; level < 14; ++level) {
    for (int drift = 0; drift < 8; ++drift) {
      WienerProcess trial = quantity.process;
      trial.level_noise *= std::pow(1.5, level);
      trial.drift_noise *= std::pow(2, drift);
      if (const double rmse = simulate(quantity, Kind::kPlain, trial, kTuningRuns).average();
          rmse < least) {
        least = rmse;
        best = trial;
      }
    }
  }
  return best;
}

// The example's twin, whose filters also allow for an impact once they have seen one.
struct Served {
  std::array<double, 2> squares{};
  bool saw_impact = false;
  double false_alarms = 0;
  double last_life = 0;
};

Served serve(const std::shared_ptr<const Filter>& filter, std::uint64_t seed) {
  constexpr std::uint32_t kLastForecast = 150;
  MonitoredTail tail(filter, {}, 100, seed);
  const Columns noise = test_stream(seed).normal_columns(kSteps, 2);
  Served served;
  for (std::uint32_t step = 1; step <= kSteps; ++step) {
    std::vector<SensorValue> sensor_values;
    for (const Quantity& quantity : kQuantities) {
      sensor_values.push_back(
          {sensor_values.size(),
           quantity.at(step) + quantity.sd * noise[sensor_values.size()][step - 1], quantity.sd});
    }
    tail.read(step, sensor_values);
    const Gaussian state = Gaussian::of(tail.belief().particles.state);
    for (const std::size_t i : {0, 1}) {
      served.squares.at(i) += std::pow(state.mean[i] - kQuantities.at(i).at(step), 2) / kSteps;
    }
    if (tail.belief().steps.back().diagnosis.sensors.alarm == Alarm::kImpact) {
      served.saw_impact = served.saw_impact || step == kImpactStep;
      served.false_alarms += step == kImpactStep ? 0 : 1;
    }
    if (step == kLastForecast) {
      served.last_life = step + tail.forecast(step).remaining_flights(tail.usage()).quantile(0.5);
    }
  }
  return served;
}

void print_served(std::size_t runs) {
  DelaminationOptions options =
      read_delamination(example_point("delamination").delamination(), Field("delamination"));
  options.failure_strain = {-1074, 10'000};
  fmt::print(
      "\nThe example's twin, over {} runs. It takes an impact that it has seen as a jump.\n"
      "filter            RMS error: size  strain  impacts seen  false ones  life at 150,000 "
      "cycles\n",
      runs);
  for (const Kind kind : {Kind::kSelfCalibrating, Kind::kPlain}) {
    options.filter = kind;
    const auto filter = delamination_filter(options);
    const auto all = for_seeds(runs, [&](std::uint64_t seed) { return serve(filter, seed); });
    const auto mean = [&](const std::function<double(const Served&)>& of) {
      return mean_of(all, of).value;
    };
    fmt::print("{:16} {:16.3f} {:7.1f} {:12.0f}% {:11.3f} {:12.0f} (true {:.0f})\n",
               kind == Kind::kPlain ? "plain" : "self-calibrating",
               std::sqrt(mean([](const Served& run) { return run.squares[0]; })),
               std::sqrt(mean([](const Served& run) { return run.squares[1]; })),
               100 * mean(&Served::saw_impact), mean(&Served::false_alarms),
               1000 * mean(&Served::last_life), 1000 * kTrueLife);
  }
  fmt::print("\n");
}

// Each path is a Brownian bridge between its steps, so no passage is missed.
double simulated_passage(const FirstPassage& passage, RandomStream random) {
  constexpr double kStep = 0.05;
  const Columns noise = random.normal_columns(4000, 1);
  const double drift = passage.drift + passage.drift_sd * noise[0][0];
  const double variance = passage.diffusion * passage.diffusion * kStep;
  double margin = passage.margin;
  for (std::size_t i = 1; i < noise.rows(); ++i) {
    const double next = margin - drift * kStep - std::sqrt(variance) * noise[0][i];
    if (random.uniform() < std::exp(-2 * margin * next / variance)) {
      return (static_cast<double>(i) - 0.5) * kStep;
    }
    margin = next;
  }
  return HUGE_VAL;
}

bool check_life(std::size_t runs) {
  const FirstPassage passage{.margin = 600, .drift = 12, .diffusion = 20, .drift_sd = 3};
  const auto times = for_seeds(
      runs, [&](std::uint64_t seed) { return simulated_passage(passage, test_stream(seed)); });
  std::string shares;
  bool agrees = true;
  for (const double level : {0.01, 0.05, 0.5, 0.95}) {
    const double life = passage.at_score(normal_quantile(level));
    const double share =
        mean_of(times, [life](double time) { return time <= life ? 1.0 : 0.0; }).value;
    shares +=
        fmt::format("{}{:.3f} by its {:g}% life", shares.empty() ? "" : ", ", share, 100 * level);
    agrees = agrees && std::abs(share - level) <
                           3.3 * std::sqrt(level * (1 - level) / static_cast<double>(runs));
  }
  return report("the closed form agrees with simulated passages", "\n       " + shares, agrees);
}

}  // namespace

bool run(const CaseOptions& options) {
  const std::size_t runs = options.runs.value_or(kRuns);
  fmt::print(
      "Average RMSE over {} simulations. The paths and the noises are ours; the paper gives none.\n"
      "quantity       plain  self-calibrating  reduction  the paper's  plain at its best  "
      "reduction\n",
      runs);
  bool wins = true;
  bool is_honest = true;
  std::string ratios;
  for (const Quantity& quantity : kQuantities) {
    const Errors plain = simulate(quantity, Kind::kPlain, quantity.process, runs);
    const Errors self = simulate(quantity, Kind::kSelfCalibrating, quantity.process, runs);
    const double best =
        simulate(quantity, Kind::kPlain, best_plain_noises(quantity), runs).average();
    fmt::print("{:11} {:8.3f} {:17.3f} {:9.0f}% {:11.0f}% {:18.3f} {:9.0f}%\n", quantity.name,
               plain.average(), self.average(), 100 * (1 - self.average() / plain.average()),
               quantity.papers_reduction, best, 100 * (1 - self.average() / best));
    wins = wins && self.average() < plain.average();
    const double before = self.ratio(10, kImpactStep - 1);
    const double after = self.ratio(kImpactStep + 10, kSteps);
    ratios += fmt::format(
        "\n       {}: {:.2f} before the impact, {:.2f} at it and {:.2f} after (plain: {:.1f} "
        "after)",
        quantity.name, before, self.ratio(kImpactStep, kImpactStep), after,
        plain.ratio(kImpactStep + 10, kSteps));
    is_honest = is_honest && std::max(std::abs(before - 1), std::abs(after - 1)) < 0.05;
  }
  print_served(runs / 40 + 2);
  const std::array holds{
      report("the self-calibrating filter wins", "under the same noise settings", wins),
      report("its variance fits its errors", "actual over reported sd" + ratios, is_honest),
      check_life(runs)};
  return std::ranges::all_of(holds, std::identity());
}

}  // namespace fleettwin::delamination_case
