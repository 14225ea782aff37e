#include "models/damage/delamination/delamination.h"

#include <algorithm>
#include <cmath>

#include "models/damage/delamination/first_passage.h"
#include "models/damage/parametric_model.h"

namespace fleettwin {
namespace {

// The first four parameters are the first state.
enum Column : std::uint8_t {
  kSize,
  kStrain,
  kSizeDrift,
  kStrainDrift,
  kSlope,
  kIntercept,
  kCriticalSize
};

constexpr double kSmallestSize = 1e-9;
// In microstrain.
constexpr double kLargestStrain = 1e6;

Prior prior_of(const Normal& normal) {
  return normal.sd > 0 ? Prior::normal(normal.mean, normal.sd) : Prior::fixed(normal.mean);
}

// The filter replaces the first state, so its priors are not shown.
std::vector<ParametricModel::Parameter> parameters_of(const DelaminationOptions& options) {
  const auto& [size, strain] = options.monitored;
  const auto& [slope, intercept, sd] = options.failure_strain;
  return {{"size.initial", prior_of(size.process.level), false},
          {"strain.initial", prior_of(strain.process.level), false},
          {"size.drift", prior_of(size.process.drift), false},
          {"strain.drift", prior_of(strain.process.drift), false},
          {"failure_strain.a", Prior::fixed(slope), true},
          {"failure_strain.b", prior_of({intercept, sd}), true},
          {"critical_size", options.critical_size.bounded(kSmallestSize, HUGE_VAL)}};
}

// How far one particle is from one way of failing.
struct Margin {
  double left;
  // Of each flight: what it uses up, the sd of that, and the sd of the change in that mean.
  double drift;
  double noise;
  double drift_noise;

  // A drift that wanders counts as one that is as uncertain as its mean over a typical life.
  double life_at(double score) const {
    if (left <= 0) {
      return 0;
    }
    const double typical = std::min({left / std::abs(drift), std::pow(left / noise, 2),
                                     std::cbrt(3 * std::pow(left / drift_noise, 2))});
    return FirstPassage{left, drift, noise, drift_noise * std::sqrt(typical / 3)}.at_score(score);
  }

  // −ln of the chance that a Brownian bridge to `later` stayed clear.
  double hazard_until(const Margin& later, double flights) const {
    return -std::log1p(-std::exp(-2 * left * later.left / (noise * noise * flights)));
  }
};

class Delamination final : public ParametricModel, RenewalCapability, SensorCapability {
 public:
  explicit Delamination(const DelaminationOptions& options)
      : ParametricModel(parameters_of(options),
                        {"strain", "failure_strain", "size_drift", "strain_drift"}),
        processes_{options.monitored[0].process, options.monitored[1].process} {
    const auto& [size, strain] = options.monitored;
    const double largest = kLargestMultipleOfCritical * options.critical_size.at_score(6);
    sensors_ = {{.name = "size", .sd = size.sd, .least = -largest, .most = largest},
                {.name = "strain",
                 .sd = strain.sd,
                 .is_magnitude = true,
                 .least = -kLargestStrain,
                 .most = kLargestStrain}};
    description_.largest_sizes = {largest};
    description_.life_noise_count = 2;
    description_.loads = {.needs_loads = false, .grows_by_loads = false};
    description_.capabilities = {.renewal = this, .sensors = this};
  }

  std::span<const Sensor> sensor_list() const override { return sensors_; }

  LoadTotals summarise_after(std::span<const Cycle> flight,
                             std::span<const double> /*carryover*/) const override {
    return LoadTotals::of(flight);
  }

  Columns initial_state(const Columns& parameters) const override { return parameters.slice(0, 4); }

  void set_size(std::size_t /*which*/, std::span<const double> sizes,
                Columns& state) const override {
    std::ranges::copy(sizes, state[kSize].begin());
  }

  std::size_t renewal_noise_count() const override { return 4; }

  void renew(Renewal /*renewal*/, std::span<const double> noise, Columns& state) const override {
    for (std::size_t column = 0; column < state.columns(); ++column) {
      for (std::size_t i = 0; i < state.rows(); ++i) {
        const double faster =
            column < kSizeDrift ? 0 : std::max(state[column][i] - prior(column).median(), 0.0);
        state[column][i] = prior(column).at_score(noise[column * state.rows() + i]) + faster;
      }
    }
  }

  std::size_t noise_count(const FlightInterval& /*interval*/) const override { return 4; }

  std::vector<double> propagate(const Columns& parameters, const FlightInterval& interval,
                                std::span<const double> noise, Columns& state) const override {
    std::vector<double> log_survivals(state.rows(), kLogSurvivalOfFailed);
    for (std::size_t i = 0; i < state.rows(); ++i) {
      const auto before = margins_of(parameters, state, i);
      if (has_failed(before)) {
        continue;
      }
      advance_processes(interval.flights, noise, i, state);
      if (const auto after = margins_of(parameters, state, i); !has_failed(after)) {
        log_survivals[i] = std::max(-before[0].hazard_until(after[0], interval.flights) -
                                        before[1].hazard_until(after[1], interval.flights),
                                    kLogSurvivalOfFailed);
      }
    }
    return log_survivals;
  }

  Columns sizes(const Columns& state) const override {
    Columns positive = state.slice(kSize, 1);
    for (double& size : positive.values()) {
      size = std::max(size, kSmallestSize);
    }
    return positive;
  }

  std::vector<double> critical_sizes(const Columns& parameters) const override {
    return {parameters[kCriticalSize].begin(), parameters[kCriticalSize].end()};
  }

  std::vector<double> sense(std::size_t sensor, const Columns& /*parameters*/,
                            const Columns& state) const override {
    return {state[sensor].begin(), state[sensor].end()};
  }

  std::vector<double> propagate_to_observation(const Columns& parameters,
                                               const FlightInterval& interval, RandomStream& random,
                                               Columns& state) const override {
    return propagate_at_random(parameters, interval, random, state);
  }

  std::vector<double> flights_to_limit(const Columns& parameters, const Columns& state,
                                       const Usage& /*usage*/,
                                       std::span<const double> noise) const override {
    std::vector<double> lives(state.rows());
    for (std::size_t i = 0; i < lives.size(); ++i) {
      const auto [by_strain, by_size] = margins_of(parameters, state, i);
      lives[i] = std::min(by_strain.life_at(-noise[i]), by_size.life_at(-noise[lives.size() + i]));
    }
    return lives;
  }

 private:
  static bool has_failed(const std::array<Margin, 2>& margins) {
    return std::min(margins[0].left, margins[1].left) <= 0;
  }

  static double failure_strain(const Columns& parameters, const Columns& state, std::size_t i) {
    return parameters[kSlope][i] * std::log1p(std::max(state[kSize][i], 0.0)) +
           parameters[kIntercept][i];
  }

  Columns changing_values(const Columns& parameters, const Columns& state) const override {
    Columns values = state.slice(kStrain, 1);
    const auto limits = values.add_column();
    for (std::size_t i = 0; i < limits.size(); ++i) {
      limits[i] = failure_strain(parameters, state, i);
    }
    values.append(state.slice(kSizeDrift, 2));
    return values;
  }

  // The failure strain goes on falling at its present rate. In truth it falls ever more slowly.
  std::array<Margin, 2> margins_of(const Columns& parameters, const Columns& state,
                                   std::size_t i) const {
    const auto& [size, strain] = processes_;
    const double fall = -parameters[kSlope][i] / (1 + std::max(state[kSize][i], 0.0));
    return {{{failure_strain(parameters, state, i) - state[kStrain][i],
              state[kStrainDrift][i] + fall * state[kSizeDrift][i],
              std::hypot(strain.level_noise, fall * size.level_noise),
              std::hypot(strain.drift_noise, fall * size.drift_noise)},
             {parameters[kCriticalSize][i] - state[kSize][i], state[kSizeDrift][i],
              size.level_noise, size.drift_noise}}};
  }

  // The strain's scores come first, as they do in a life.
  void advance_processes(double flights, std::span<const double> noise, std::size_t i,
                         Columns& state) const {
    for (std::size_t quantity = 0; flights > 0 && quantity < 2; ++quantity) {
      const auto [level, both, drift] = processes_.at(quantity).noise_over(flights);
      const double first = noise[(1 - quantity) * state.rows() + i];
      const double second = noise[(3 - quantity) * state.rows() + i];
      state[quantity][i] += flights * state[quantity + 2][i] + std::sqrt(level) * first;
      state[quantity + 2][i] += both / std::sqrt(level) * first +
                                std::sqrt(std::max(drift - both * both / level, 0.0)) * second;
    }
  }

  std::array<WienerProcess, 2> processes_;
  std::vector<Sensor> sensors_;
};

}  // namespace

std::shared_ptr<const DamageModel> make_delamination(const DelaminationOptions& options) {
  return std::make_shared<Delamination>(options);
}

}  // namespace fleettwin
