#include "models/damage/network/network_model.h"

#include <algorithm>
#include <cmath>

#include "models/damage/network/network_driver.h"
#include "models/damage/parametric_model.h"
#include "models/probability/vector_math_kernel.h"

namespace fleettwin {
namespace {

constexpr std::size_t kBlockRows = 128;
// A life is followed this far, and a longer one is given as this.
constexpr double kMostCycles = 1e10;
constexpr double kSmallestShare = 1e-10;

std::size_t place_of(std::span<const std::size_t> nodes, std::size_t node) {
  return std::ranges::find(nodes, node) - nodes.begin();
}

std::vector<ParametricModel::Parameter> parameters_of(const Network& network) {
  std::vector<ParametricModel::Parameter> all;
  for (const std::size_t node : network.statics()) {
    all.push_back({network.nodes()[node].name, network.nodes()[node].prior});
  }
  return all;
}

std::vector<std::string> discrete_states_of(const Network& network) {
  std::vector<std::string> names;
  for (const std::size_t node : network.states()) {
    if (network.nodes()[node].kind == Node::Kind::kDiscrete) {
      names.push_back(network.nodes()[node].name);
    }
  }
  return names;
}

// The state holds the logarithm of the crack size, in which it is nearer to Gaussian.
class NetworkModel final : public ParametricModel, RenewalCapability, LoadModelCapability {
 public:
  NetworkModel(Network network, NetworkOptions options)
      : ParametricModel(parameters_of(network), discrete_states_of(network)),
        network_(std::move(network)),
        options_(std::move(options)),
        driver_(network_.index_of("measured_load"), options_.load_model),
        crack_node_(network_.index_of("crack_size")),
        crack_(place_of(network_.states(), crack_node_)),
        critical_(place_of(network_.statics(), network_.index_of("critical_size"))) {
    description_.largest_sizes = {kLargestMultipleOfCritical *
                                  prior_of("critical_size").at_score(6)};
    for (const std::size_t node : network_.states()) {
      description_.discrete_states.push_back(network_.nodes()[node].kind == Node::Kind::kDiscrete);
    }
    description_.loads = {.needs_flight_order = true, .needs_cycle_order = true};
    // One score seeds all of a particle's noise, which a small step would magnify.
    description_.numerics = {
        .is_smooth_in_noise = false, .slope_step = 0.25, .sobol_samples = 1024};
    description_.capabilities = {.renewal = this, .load_model = this};
  }

  LoadTotals summarise_after(std::span<const Cycle> flight,
                             std::span<const double> /*carryover*/) const override {
    LoadTotals totals = LoadTotals::of(flight);
    totals.cycles = 0;
    for (const Cycle& cycle : flight) {
      if (cycle.range > 0 && cycle.count > 0) {
        totals.series.push_back({cycle.range, cycle.count});
        totals.cycles += cycle.count;
      }
    }
    return totals;
  }

  bool is_outside_range(const LoadTotals& totals) const override {
    return std::ranges::any_of(totals.series, [this](const LoadRun& run) {
      return run.load < options_.least_load || run.load > options_.largest_load;
    });
  }

  std::vector<LoadStatistic> load_statistics(const Usage& usage) const override {
    return usage.totals.series.empty() ? std::vector<LoadStatistic>()
                                       : driver_.model_of(usage)->statistics();
  }

  Columns initial_state(const Columns& parameters) const override {
    Columns state = NetworkRun::first_states(network_, parameters);
    set_size(kMainSize, state[crack_], state);
    return state;
  }

  void set_size(std::size_t /*which*/, std::span<const double> sizes,
                Columns& state) const override {
    std::ranges::transform(sizes, state[crack_].begin(), [this](double size) {
      return std::clamp(size, kSmallestShare * largest_size(), largest_size());
    });
    take_logarithms(state[crack_]);
  }

  std::size_t renewal_noise_count() const override { return 1; }

  void renew(Renewal renewal, std::span<const double> noise, Columns& state) const override {
    for (std::size_t column = 0; column < state.columns(); ++column) {
      const Node& node = network_.nodes()[network_.states()[column]];
      if (renewal == Renewal::kReplacement ||
          std::ranges::count(options_.repaired_states, node.name) > 0) {
        std::ranges::fill(state[column], node.start.empty() ? 0 : prior_of(node.start).median());
      }
    }
    const Prior& flaw = prior_of("initial_size");
    (renewal == Renewal::kRepair ? options_.repair_size.value_or(flaw) : flaw)
        .at_scores(noise.first(state.rows()), state[crack_]);
    set_size(kMainSize, state[crack_], state);
  }

  std::size_t noise_count(const FlightInterval& /*interval*/) const override { return 1; }

  std::vector<double> propagate(const Columns& parameters, const FlightInterval& interval,
                                std::span<const double> noise, Columns& state) const override {
    const auto parts = interval.parts.empty() ? std::span(&interval, 1) : interval.parts;
    const auto loads = interval.usage ? driver_.model_of(*interval.usage) : nullptr;
    if (loads || !interval.series.empty()) {
      for_blocks(parameters, state, noise, [&](NetworkRun& run, std::size_t first) {
        for (const FlightInterval& part : parts) {
          driver_.run_recorded(part.series, run);
          if (part.drawn > 0) {
            driver_.run_drawn(*loads, *interval.usage,
                              part.drawn * cycles_per_flight(*interval.usage), run);
          }
        }
        Columns block = run.states();
        set_size(kMainSize, block[crack_], block);
        for (std::size_t column = 0; column < state.columns(); ++column) {
          std::ranges::copy(block[column], state[column].subspan(first).begin());
        }
      });
    }
    return log_survival(state[crack_], parameters[critical_], std::vector<double>(state.rows()));
  }

  Columns sizes(const Columns& state) const override {
    Columns lengths = state.slice(crack_, 1);
    exponentiate(lengths.values());
    return lengths;
  }

  std::vector<double> critical_sizes(const Columns& parameters) const override {
    return {parameters[critical_].begin(), parameters[critical_].end()};
  }

  std::vector<double> flights_to_limit(const Columns& parameters, const Columns& state,
                                       const Usage& usage,
                                       std::span<const double> noise) const override {
    std::vector<double> lives(state.rows());
    std::ranges::transform(
        main_sizes(state), parameters[critical_], lives.begin(),
        [](double size, double critical) { return size < critical ? HUGE_VAL : 0; });
    if (usage.totals.series.empty()) {
      return lives;
    }
    const auto loads = driver_.model_of(usage);
    for_blocks(parameters, state, noise, [&](NetworkRun& run, std::size_t first) {
      const auto block = std::span(lives).subspan(first, run.noise().rows());
      const auto critical = parameters[critical_].subspan(first);
      std::vector<std::size_t> alive = indices(block.size());
      driver_.run_drawn(*loads, usage, kMostCycles, run, [&](double cycles, double repeats) {
        const auto sizes = run[crack_node_];
        std::erase_if(alive, [&](std::size_t i) {
          if (sizes[i] < critical[i]) {
            return false;
          }
          // Its place within the step is left to chance, which also keeps lives from tying.
          block[i] = std::min(block[i], cycles - repeats * run.noise().uniform(i));
          return true;
        });
        return !alive.empty();
      });
    });
    std::ranges::transform(lives, lives.begin(), [each = cycles_per_flight(usage)](double cycles) {
      return std::min(cycles, kMostCycles) / each;
    });
    return lives;
  }

 private:
  Columns changing_values(const Columns& /*parameters*/, const Columns& state) const override {
    Columns discrete(state.rows(), 0);
    for (std::size_t column = 0; column < state.columns(); ++column) {
      if (description_.discrete_states[column]) {
        discrete.append(state.slice(column, 1));
      }
    }
    return discrete;
  }

  static double cycles_per_flight(const Usage& usage) {
    return usage.totals.cycles / usage.totals.flights;
  }

  const Prior& prior_of(std::string_view name) const {
    return network_.nodes()[network_.index_of(name)].prior;
  }

  void for_blocks(const Columns& parameters, const Columns& state, std::span<const double> noise,
                  const std::function<void(NetworkRun& run, std::size_t first)>& work) const {
    for (std::size_t first = 0; first < state.rows(); first += kBlockRows) {
      const auto rows = indices(std::min(kBlockRows, state.rows() - first), first);
      Columns block = state.select(rows);
      exponentiate(block[crack_]);
      NetworkRun run(network_, parameters.select(rows), block,
                     ParticleNoise(noise.subspan(first, rows.size())));
      work(run, first);
    }
  }

  Network network_;
  NetworkOptions options_;
  NetworkDriver driver_;
  std::size_t crack_node_;
  // Columns of the state and of the parameters.
  std::size_t crack_;
  std::size_t critical_;
};

}  // namespace

std::shared_ptr<const DamageModel> make_network_model(NetworkOptions options) {
  Network network(std::move(options.nodes));
  return std::make_shared<NetworkModel>(std::move(network), std::move(options));
}

}  // namespace fleettwin
