#include "models/damage/cfrp/cfrp.h"

#include <algorithm>
#include <cmath>

#include "models/damage/cfrp/matrix_cracking.h"
#include "models/damage/parametric_model.h"
#include "models/loads/power_sum.h"

namespace fleettwin {
namespace {

enum Column : std::uint8_t {
  kInitial,
  kCriticalDensity,
  kCriticalStiffness,
  kLog10Rate,
  kExponent,
  kFibreModulus,
  kTransverseModulus,
  kShearModulus,
  kPlyThickness,
  kDensityNoise,
  kStiffnessNoise
};
enum State : std::uint8_t { kDensity, kStiffnessError };

constexpr double kSmallestShare = 1e-9;
// An interval has steps whose noise is this share of the crowded density, but no more than so many.
constexpr double kNoisePerStep = 0.1;
constexpr double kMostSteps = 32;
// A life's steps start at this share of a typical one, and lengthen as it goes on. One that
// outlasts them all, over a thousand times the typical one, ends there.
constexpr std::size_t kStepsInLife = 48;
constexpr double kFirstStepShare = 1.0 / 64;
// A walk that is seen only at the ends of steps meets its limit as if that were nearer by so many
// of a step's sds (Broadie, Glasserman and Kou 1997).
constexpr double kContinuityCorrection = 0.5826;

std::vector<ParametricModel::Parameter> parameters_of(const CfrpOptions& options) {
  const auto positive = [](const Prior& prior) {
    return prior.bounded(kSmallestShare * prior.median(), HUGE_VAL);
  };
  return {{"initial_density", positive(options.initial_density)},
          {"critical_density", positive(options.critical_density)},
          {"critical_stiffness", positive(options.critical_stiffness)},
          {"log10_rate", options.log10_rate},
          {"exponent", options.exponent.bounded(0, CfrpOptions::kLargestExponent)},
          {"fibre_modulus", positive(options.fibre_modulus)},
          {"transverse_modulus", positive(options.transverse_modulus)},
          {"shear_modulus", positive(options.shear_modulus)},
          {"ply_thickness", positive(options.ply_thickness)},
          {"density_noise", positive(options.density_noise)},
          {"stiffness_noise", positive(options.stiffness_noise)}};
}

// One particle's crack density under some loads: growth by the law, plus a random walk.
struct DensityWalk {
  MatrixCracking law;
  double limit;
  // Of a whole interval, or of a mean flight.
  double load;
  double variance;

  struct Step {
    double density;
    // The density at the step's end from which it counts as having met the limit.
    double barrier;
  };

  Step step(double density, double share, double score) const {
    const auto [grown, noise_kept] = law.grow(density, load * share);
    const double sd = std::sqrt(variance * share * noise_kept);
    return {std::abs(grown + sd * score), limit - kContinuityCorrection * sd};
  }

  // In multiples of the load. `scores` are `stride` apart.
  double life(double density, std::span<const double> scores, std::size_t stride) const {
    if (density >= limit) {
      return 0;
    }
    const double steady = law.load_between(density, limit) / load;
    const double typical = std::min(steady, std::pow(limit - density, 2) / variance);
    if (typical == steady && (variance == 0 || std::isinf(steady))) {
      return steady;
    }
    double elapsed = 0;
    for (std::size_t i = 0; i < kStepsInLife; ++i) {
      const double length = std::max(kFirstStepShare * typical, elapsed / 4);
      const auto [next, barrier] = step(density, length, scores[i * stride]);
      if (next >= barrier) {
        return elapsed + (density < barrier ? length * (barrier - density) / (next - density) : 0);
      }
      density = next;
      elapsed += length;
    }
    return elapsed;
  }
};

// A flight's sums are those of its PowerSum, and then its number of cycles.
class Cfrp final : public ParametricModel, RenewalCapability, SensorCapability {
 public:
  explicit Cfrp(const CfrpOptions& options)
      : ParametricModel(parameters_of(options), {"stiffness"}),
        options_(options),
        loads_(prior(kExponent), std::nullopt),
        nominal_(laminate_of(parameters(Columns(1, score_kinds().size())), 0)) {
    const double densest = kLargestMultipleOfCritical * options.critical_density.at_score(6);
    sensors_ = {{.name = "density", .sd = options.density_sd, .least = -densest, .most = densest},
                {.name = "stiffness",
                 .sd = options.stiffness_sd,
                 .rises_with_damage = false,
                 .least = 0,
                 .most = 2}};
    description_.largest_sizes = {densest};
    description_.life_noise_count = 1 + kStepsInLife;
    description_.survival_is_evidence = false;
    description_.capabilities = {.renewal = this, .sensors = this};
  }

  std::span<const Sensor> sensor_list() const override { return sensors_; }

  // Compression opens no crack.
  LoadTotals summarise_after(std::span<const Cycle> flight,
                             std::span<const double> /*carryover*/) const override {
    std::vector<Cycle> energies;
    for (const Cycle& cycle : flight) {
      const double squares = std::pow(std::max(cycle.peak(), 0.0), 2) -
                             std::pow(std::max(cycle.peak() - cycle.range, 0.0), 2);
      energies.push_back(
          {squares * nominal_.energy_release(0) / options_.reference_energy, 0, cycle.count});
    }
    LoadTotals totals = loads_.summarise(energies);
    totals.sums.push_back(totals.cycles);
    return totals;
  }

  Columns initial_state(const Columns& parameters) const override {
    Columns state = parameters.slice(kInitial, 1);
    state.add_column();
    return state;
  }

  void set_size(std::size_t /*which*/, std::span<const double> sizes,
                Columns& state) const override {
    std::ranges::copy(sizes, state[kDensity].begin());
  }

  std::size_t renewal_noise_count() const override { return 1; }

  void renew(Renewal /*renewal*/, std::span<const double> noise, Columns& state) const override {
    prior(kInitial).at_scores(noise.first(state.rows()), state[kDensity]);
  }

  std::size_t noise_count(const FlightInterval& interval) const override {
    return 1 + steps_in(interval);
  }

  std::vector<double> propagate(const Columns& parameters, const FlightInterval& interval,
                                std::span<const double> noise, Columns& state) const override {
    return walk(parameters, interval, noise, true, state);
  }

  std::vector<double> propagate_to_observation(const Columns& parameters,
                                               const FlightInterval& interval, RandomStream& random,
                                               Columns& state) const override {
    random.fill_normal(state[kStiffnessError]);
    return walk(parameters, interval,
                random.normal_columns(state.rows(), noise_count(interval)).values(), false, state);
  }

  Columns sizes(const Columns& state) const override {
    Columns densities = state.slice(kDensity, 1);
    for (double& density : densities.values()) {
      density = std::clamp(std::abs(density), kSmallestShare * largest_size(), largest_size());
    }
    return densities;
  }

  std::vector<double> critical_sizes(const Columns& parameters) const override {
    std::vector<double> limits(parameters.rows());
    for (std::size_t i = 0; i < limits.size(); ++i) {
      limits[i] = limit_of(parameters, i);
    }
    return limits;
  }

  std::vector<double> sense(std::size_t sensor, const Columns& parameters,
                            const Columns& state) const override {
    std::vector<double> values = main_sizes(state);
    for (std::size_t i = 0; sensor == 1 && i < values.size(); ++i) {
      values[i] = laminate_of(parameters, i).stiffness(values[i]) +
                  parameters[kStiffnessNoise][i] * state[kStiffnessError][i];
    }
    return values;
  }

  std::vector<double> flights_to_limit(const Columns& parameters, const Columns& state,
                                       const Usage& usage,
                                       std::span<const double> noise) const override {
    const std::vector<DensityWalk> walks = walks_of(parameters, make_interval({}, 1, usage));
    std::vector<double> lives = main_sizes(state);
    for (std::size_t i = 0; i < lives.size(); ++i) {
      lives[i] = walks[i].life(lives[i], noise.subspan(lives.size() + i), lives.size());
      if (lives[i] > 0 && std::isfinite(lives[i])) {
        lives[i] = flights_to_accumulate(lives[i], usage, 0, noise[i]);
      }
    }
    return lives;
  }

 private:
  Columns changing_values(const Columns& parameters, const Columns& state) const override {
    return Columns::of(sense(1, parameters, state));
  }

  ShearLag laminate_of(const Columns& parameters, std::size_t i) const {
    return ShearLag({parameters[kFibreModulus][i], parameters[kTransverseModulus][i],
                     parameters[kShearModulus][i], parameters[kPlyThickness][i],
                     options_.plies_along, options_.plies_across, options_.stiffness_loss});
  }

  double limit_of(const Columns& parameters, std::size_t i) const {
    const double by_stiffness =
        laminate_of(parameters, i).density_at(parameters[kCriticalStiffness][i]);
    return std::clamp(by_stiffness, kSmallestShare * parameters[kCriticalDensity][i],
                      parameters[kCriticalDensity][i]);
  }

  static double cycles_in(const FlightInterval& interval) {
    return interval.sums.empty() ? 0 : interval.sums.back();
  }

  std::size_t steps_in(const FlightInterval& interval) const {
    const double each =
        prior(kDensityNoise).median() / (kNoisePerStep * nominal_.crowded_density());
    return static_cast<std::size_t>(
        std::clamp(std::ceil(cycles_in(interval) * each * each), 1.0, kMostSteps));
  }

  std::vector<DensityWalk> walks_of(const Columns& parameters,
                                    const FlightInterval& interval) const {
    const std::span sums(interval.sums);
    const std::vector<double> loads = loads_.interpolate(
        sums.first(sums.empty() ? 0 : sums.size() - 1), parameters[kExponent], {});
    std::vector<DensityWalk> walks;
    walks.reserve(loads.size());
    for (std::size_t i = 0; i < loads.size(); ++i) {
      walks.push_back({{laminate_of(parameters, i), std::pow(10, parameters[kLog10Rate][i]),
                        parameters[kExponent][i], nominal_.energy_release(0)},
                       limit_of(parameters, i),
                       loads[i],
                       cycles_in(interval) * std::pow(parameters[kDensityNoise][i], 2)});
    }
    return walks;
  }

  std::vector<double> walk(const Columns& parameters, const FlightInterval& interval,
                           std::span<const double> noise, bool stays_failed, Columns& state) const {
    const std::size_t rows = state.rows();
    const std::size_t steps = steps_in(interval);
    const std::vector<DensityWalk> walks = walks_of(parameters, interval);
    std::vector<double> densities = main_sizes(state);
    std::vector<double> limits(rows);
    for (std::size_t i = 0; i < rows; ++i) {
      limits[i] = walks[i].limit;
      const double share = interval.scatter.total(0, noise[i]) / static_cast<double>(steps);
      for (std::size_t step = 1; step <= steps && !(stays_failed && densities[i] >= limits[i]);
           ++step) {
        const auto [next, barrier] = walks[i].step(densities[i], share, noise[step * rows + i]);
        densities[i] = stays_failed && next >= barrier ? std::max(next, limits[i]) : next;
      }
    }
    set_size(kMainSize, densities, state);
    std::ranges::transform(densities, densities.begin(),
                           [](double density) { return std::log(density); });
    return log_survival(densities, limits, std::vector<double>(rows));
  }

  CfrpOptions options_;
  PowerSum loads_;
  ShearLag nominal_;
  std::vector<Sensor> sensors_;
};

}  // namespace

std::shared_ptr<const DamageModel> make_cfrp(const CfrpOptions& options) {
  return std::make_shared<Cfrp>(options);
}

}  // namespace fleettwin
