#include "tests/toy/toy_model.h"

#include <algorithm>
#include <cmath>

#include "models/damage/parametric_model.h"

namespace fleettwin {
namespace {

// The state is the two sizes, and so starts as the first two parameters.
enum Column : std::uint8_t { kInitialDensity, kInitialDepth, kCriticalDensity, kRate };

class ToyModel final : public ParametricModel, SensorCapability {
 public:
  explicit ToyModel(const ToyOptions& options)
      : ParametricModel({{"initial_density", options.initial_density},
                         {"initial_depth", options.initial_depth},
                         {"critical_density", options.critical_density},
                         {"rate", options.rate}},
                        {"depth"}) {
    description_.largest_sizes = {400, 800};
    description_.capabilities = {.sensors = this};
  }

  LoadTotals summarise_after(std::span<const Cycle> flight,
                             std::span<const double> /*carryover*/) const override {
    LoadTotals totals = LoadTotals::of(flight);
    totals.sums = {0};
    for (const Cycle& cycle : flight) {
      totals.sums[0] += cycle.count * cycle.range;
    }
    totals.set_severity(totals.sums[0]);
    return totals;
  }

  Columns initial_state(const Columns& parameters) const override { return parameters.slice(0, 2); }

  std::size_t noise_count(const FlightInterval& /*interval*/) const override { return 0; }

  std::vector<double> propagate(const Columns& parameters, const FlightInterval& interval,
                                std::span<const double> /*noise*/, Columns& state) const override {
    const double load = interval.sums.empty() ? 0 : interval.sums[0];
    std::vector<double> log_densities(state.rows());
    for (std::size_t i = 0; i < state.rows(); ++i) {
      state[kMainSize][i] += parameters[kRate][i] * load;
      state[ToyOptions::kDepth][i] += 2 * parameters[kRate][i] * load;
      log_densities[i] = std::log(state[kMainSize][i]);
    }
    return log_survival(log_densities, parameters[kCriticalDensity],
                        std::vector<double>(state.rows()));
  }

  Columns sizes(const Columns& state) const override { return state; }

  void set_size(std::size_t which, std::span<const double> values, Columns& state) const override {
    std::ranges::copy(values, state[which].begin());
  }

  std::vector<double> critical_sizes(const Columns& parameters) const override {
    return {parameters[kCriticalDensity].begin(), parameters[kCriticalDensity].end()};
  }

  std::vector<double> flights_to_limit(const Columns& parameters, const Columns& state,
                                       const Usage& usage,
                                       std::span<const double> /*noise*/) const override {
    const double load = usage.totals.sums[0] / usage.totals.flights;
    std::vector<double> lives(state.rows());
    for (std::size_t i = 0; i < lives.size(); ++i) {
      const double left = std::max(parameters[kCriticalDensity][i] - state[kMainSize][i], 0.0);
      lives[i] = left / (std::max(parameters[kRate][i], 1e-9) * load);
    }
    return lives;
  }

  std::span<const Sensor> sensor_list() const override { return {&sensor_, 1}; }

  std::vector<double> sense(std::size_t /*sensor*/, const Columns& /*parameters*/,
                            const Columns& state) const override {
    std::vector<double> values = main_sizes(state);
    for (double& value : values) {
      value *= 10;
    }
    return values;
  }

  std::vector<double> propagate_to_observation(const Columns& parameters,
                                               const FlightInterval& interval, RandomStream& random,
                                               Columns& state) const override {
    return propagate_at_random(parameters, interval, random, state);
  }

 private:
  Columns changing_values(const Columns& /*parameters*/, const Columns& state) const override {
    return state.slice(ToyOptions::kDepth, 1);
  }

  Sensor sensor_{.name = "resistance", .sd = 2};
};

}  // namespace

std::shared_ptr<const DamageModel> make_toy_model(const ToyOptions& options) {
  return std::make_shared<ToyModel>(options);
}

}  // namespace fleettwin
