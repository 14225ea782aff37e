#include "tests/validation/cases/decay_table.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include <fmt/format.h>

#include "models/inference/weights.h"
#include "models/probability/normal.h"
#include "models/risk/subset.h"
#include "tests/support/cracks.h"
#include "tests/validation/cases/runs.h"

namespace fleettwin {
namespace {

struct Published {
  double decay;
  int plain;
  int splitting;
};

// Table 1 of the paper.
constexpr std::array kPublished{Published{0.015, 42, 43}, Published{0.01, 76, 44},
                                Published{0.0075, 95, 47}, Published{0.005, 150, 55}};
constexpr std::size_t kTableParticles = 1000;
constexpr std::size_t kChain = 5;
constexpr int kFilteredSteps = 10;
constexpr double kTableThreshold = 0.3;
constexpr std::size_t kHorizon = 25;

struct Costs {
  double plain = 0;
  double splitting = 0;
  double subset = 0;
  double chance = 0;
};

struct State {
  double value = 0;
  double process_sd = 0;
};

class Example {
 public:
  // Filters ten readings, with both noise levels unknown and evolving as the paper says.
  Example(double decay, RandomStream& random) : kept_(std::exp(-2 * decay)) {
    enum Column : std::uint8_t { kValue, kProcessSd, kReadingSd };
    Columns cloud(kTableParticles, 3);
    random.fill_uniform(cloud.values());
    std::ranges::transform(cloud.values(), cloud.values().begin(),
                           [](double u) { return std::lerp(0.0001, 0.2, u); });
    std::ranges::fill(cloud[kValue], 0.9);
    double truth = 0.9;
    for (int step = 0; step < kFilteredSteps; ++step) {
      truth = kept_ * truth + 0.01 * normal(random);
      const double reading = truth + 0.02 * normal(random);
      const Columns noise = random.normal_columns(kTableParticles, 3);
      std::vector<double> log_weights(kTableParticles);
      for (std::size_t i = 0; i < kTableParticles; ++i) {
        for (const Column sd : {kProcessSd, kReadingSd}) {
          cloud[sd][i] = std::max(std::abs(cloud[sd][i] + std::sqrt(5e-4) * noise[sd][i]), 0.0001);
        }
        cloud[kValue][i] = kept_ * cloud[kValue][i] + cloud[kProcessSd][i] * noise[kValue][i];
        log_weights[i] = -std::pow((reading - cloud[kValue][i]) / cloud[kReadingSd][i], 2) / 2 -
                         std::log(cloud[kReadingSd][i]);
      }
      cloud = cloud.select(systematic_resample(normalise(log_weights), kTableParticles, random));
    }
    for (std::size_t i = 0; i < kTableParticles; ++i) {
      particles_.push_back({cloud[kValue][i], cloud[kProcessSd][i]});
    }
    std::ranges::sort(particles_, {}, &State::process_sd);
  }

  // Algorithm 2: every particle steps until it fails.
  double plain_cost(RandomStream& random) const {
    double steps = 0;
    for (State state : particles_) {
      while (state.value >= kTableThreshold) {
        ++steps;
        state = next(state, normal(random));
      }
    }
    return steps / kTableParticles;
  }

  // Algorithm 3: the lowest fifth of the states, at whatever time, seed the next level.
  double splitting_cost(RandomStream& random) const {
    std::vector<State> level;
    for (State state : particles_) {
      for (std::size_t step = 0; step < kChain; ++step) {
        level.push_back(state = next(state, normal(random)));
      }
    }
    for (std::size_t steps = level.size();; steps += kTableParticles * (kChain - 1)) {
      std::ranges::sort(level, {}, &State::value);
      const double bound = level[kTableParticles].value;
      if (bound < kTableThreshold) {
        return static_cast<double>(steps) /
               static_cast<double>(std::ranges::count_if(
                   level, [](State state) { return state.value < kTableThreshold; }));
      }
      level.resize(kTableParticles);
      for (std::size_t i = 0; i < kTableParticles * (kChain - 1); ++i) {
        const State stepped = next(level[i], normal(random));
        level.push_back(stepped.value < bound ? stepped : State(level[i]));
      }
    }
  }

  void add_subset_cost(RandomStream& random, Costs& costs) const {
    double steps = 0;
    const auto run = [&](const Columns& scores) {
      const Columns blank(scores.rows(), 1);
      Outcomes outcomes{blank, blank, blank};
      for (std::size_t i = 0; i < scores.rows(); ++i) {
        State state = particles_[static_cast<std::size_t>(normal_cdf(scores[kHorizon][i]) *
                                                          (kTableParticles - 1))];
        double lowest = state.value;
        for (std::size_t step = 0; step < kHorizon; ++step) {
          state = next(state, scores[step][i]);
          lowest = std::min(lowest, state.value);
        }
        outcomes.times[0][i] = 10 + lowest;
      }
      steps += static_cast<double>(scores.rows() * kHorizon);
      return outcomes;
    };
    const RareEventProblem problem{kHorizon + 1, {{.time = 10 + kTableThreshold}}, run};
    const Batch batch = make_subset_sampler(problem)(random.branch(0));
    double failing = 0;
    for (const WeightedTime& draw : batch.targets.front()) {
      failing += draw.time < 10 + kTableThreshold ? 1 : 0;
      costs.chance += draw.time < 10 + kTableThreshold ? draw.mass : 0;
    }
    costs.subset = steps / failing;
  }

 private:
  static double normal(RandomStream& random) { return normal_quantile(random.uniform()); }
  State next(State state, double score) const {
    return {kept_ * state.value + state.process_sd * score, state.process_sd};
  }

  double kept_;
  std::vector<State> particles_;
};

}  // namespace

void print_decay_table(std::size_t runs) {
  fmt::print(
      "The decay example of Chiachío et al. (2017), forecast at step 10, on simulated readings.\n"
      "Model steps for each failing sample, as the mean of {} runs. The paper does not give M;\n"
      "it is {} here.\n\n{:>7} {:>15} {:>15}   {:>28}\n{:>7} {:>7} {:>7} {:>7} {:>7}   {:>9} {:>9} "
      "{:>8}\n",
      runs, kTableParticles * kChain, "", "plain", "state splitting",
      fmt::format("failing within {} steps", kHorizon), "ζ", "ours", "paper", "ours", "paper",
      "chance", "plain", "subset");
  for (const auto [decay, plain, split] : kPublished) {
    const auto costs = for_seeds(runs, [zeta = decay](std::uint64_t seed) {
      RandomStream random = test_stream(seed);
      const Example example(zeta, random);
      Costs run{example.plain_cost(random), example.splitting_cost(random)};
      example.add_subset_cost(random, run);
      return run;
    });
    const auto mean = [&](double Costs::* cost) { return mean_of(costs, std::mem_fn(cost)).value; };
    fmt::print("{:7} {:7.0f} {:7} {:7.0f} {:7}   {:9.2g} {:9.0f} {:8.0f}\n", decay,
               mean(&Costs::plain), plain, mean(&Costs::splitting), split, mean(&Costs::chance),
               kHorizon / mean(&Costs::chance), mean(&Costs::subset));
  }
  fmt::print(
      "\nState splitting is the paper's Algorithm 3. It gives no probability of first passage, so\n"
      "the server's subset simulation moves whole histories, as in the last column.\n");
}

}  // namespace fleettwin
