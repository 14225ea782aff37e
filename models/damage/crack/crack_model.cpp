#include "models/damage/crack/crack_model.h"

#include <algorithm>
#include <cmath>

#include "models/damage/crack/crack_growth.h"
#include "models/probability/vector_math_kernel.h"

namespace fleettwin {
namespace {

using enum CrackParameters::Column;

// The state's columns. The offsets are there only if a parameter drifts, and the toughness follows
// if there is one. The scores of the severity doubts are added once some flights have had any.
enum State : std::uint8_t { kLogSize, kRateOffset, kExponentOffset };

// Drifting parameters are held at their mean over a step. An interval has one step for so many
// flights, up to a limit, and a life has steps that lengthen as it goes on.
constexpr double kFlightsPerDriftStep = 16;
constexpr double kMostDriftSteps = 16;
constexpr std::size_t kDriftStepsInLife = 32;

LoadRequirements load_requirements(const CrackOptions& options) {
  const bool is_curve = std::holds_alternative<GrowthCurve>(options.law);
  const bool separates = std::holds_alternative<PowerLaw>(options.law) && !options.wheeler;
  return {.needs_loads = !is_curve || (options.toughness && !options.peak_stress),
          .grows_by_loads = !is_curve,
          .needs_flight_order = !is_curve && !separates,
          .needs_cycle_order = options.wheeler.has_value(),
          .has_carryover = options.wheeler.has_value(),
          .keeps_severity_doubts = true};
}

class CrackModel final : public DamageModel, RenewalCapability, FractureCapability {
 public:
  explicit CrackModel(const CrackOptions& options)
      : parameters_(options),
        growth_(options, parameters_),
        largest_critical_(std::exp(growth_.law().cells().back().high)),
        noise_variance_(std::expm1(options.growth_noise * options.growth_noise)),
        rate_drift_(options.log10_rate_drift),
        exponent_drift_(options.exponent_drift),
        can_fracture_(options.toughness.has_value()) {
    const double part_end = options.geometry.largest_size;
    description_ = {
        .score_kinds = parameters_.kinds(),
        .score_names = parameters_.score_names(),
        .parameter_names = parameters_.names(),
        .largest_sizes = {std::isfinite(part_end) ? part_end
                                                  : kLargestMultipleOfCritical * largest_critical_},
        .life_noise_count = 1 + kDriftStepsInLife * drift_scores(),
        .survival_is_evidence = options.survival_is_evidence,
        .loads = load_requirements(options),
        .capabilities = {.renewal = this, .fracture = can_fracture_ ? this : nullptr}};
  }

  LoadTotals summarise_after(std::span<const Cycle> flight,
                             std::span<const double> carryover) const override {
    return growth_.law().summarise(flight, carryover);
  }

  Columns parameters(const Columns& scores) const override { return parameters_.values(scores); }

  Columns initial_state(const Columns& parameters) const override {
    Columns state(parameters.rows(), first_doubt_column());
    set_size(kMainSize, parameters[kInitialSize], state);
    if (can_fracture_) {
      std::ranges::copy(parameters[parameters_.toughness_column()], toughnesses(state).begin());
    }
    return state;
  }

  void set_size(std::size_t /*which*/, std::span<const double> sizes,
                Columns& state) const override {
    const double smallest = std::exp(growth_.law().cells().front().low);
    std::ranges::transform(sizes, state[kLogSize].begin(),
                           [smallest](double size) { return std::max(size, smallest); });
    take_logarithms(state[kLogSize]);
  }

  std::size_t renewal_noise_count() const override { return can_fracture_ ? 2 : 1; }

  void renew(Renewal renewal, std::span<const double> noise, Columns& state) const override {
    std::vector<double> sizes(state.rows());
    (renewal == Renewal::kRepair ? parameters_.repair_size() : parameters_.prior(kInitialSize))
        .at_scores(noise.first(state.rows()), sizes);
    set_size(kMainSize, sizes, state);
    if (can_fracture_) {
      parameters_.prior(parameters_.toughness_column())
          .at_scores(noise.subspan(state.rows(), state.rows()), toughnesses(state));
    }
  }

  Columns named_parameters(const Columns& parameters, const Columns& state) const override {
    Columns now = drifted(parameters, state);
    if (can_fracture_) {
      std::ranges::copy(cracks_of(state).toughnesses, now[parameters_.toughness_column()].begin());
    }
    return parameters_.named(now);
  }

  std::size_t noise_count(const FlightInterval& interval) const override {
    const bool draws_doubts = has_any(interval.doubts) && !interval.are_doubts_drawn;
    return growth_noise_count(interval) + (draws_doubts ? interval.doubts.size() : 0);
  }

  std::vector<double> propagate(const Columns& parameters, const FlightInterval& interval,
                                std::span<const double> noise, Columns& state) const override {
    const std::size_t rows = state.rows();
    const std::size_t steps = drift_steps(interval);
    const double share = 1 / std::max(static_cast<double>(steps), 1.0);
    std::vector<double> multiples(rows, share);
    if (varies(interval)) {
      for (std::size_t i = 0; i < rows; ++i) {
        multiples[i] *= interval.scatter.total(noise_variance_, noise[i]);
      }
    }
    if (has_any(interval.doubts) && state.columns() == first_doubt_column()) {
      for (std::size_t source = 0; source < interval.doubts.size(); ++source) {
        const std::span<double> scores = state.add_column();
        if (!interval.are_doubts_drawn) {
          std::ranges::copy(noise.subspan((growth_noise_count(interval) + source) * rows, rows),
                            scores.begin());
        }
      }
    }
    scale_by_doubts(interval.doubts, state, std::multiplies(), multiples);

    std::vector<double> hazards(rows);
    for (const FlightInterval& part :
         interval.parts.empty() ? std::span(&interval, 1) : interval.parts) {
      const std::vector<double> flights(rows, part.flights * share);
      if (steps == 0) {
        grow(parameters, part, multiples, flights, state, hazards);
        continue;
      }
      noise = noise.subspan(rows);
      for (std::size_t step = 0; step < steps; ++step) {
        grow(drift(parameters, flights, noise, state), part, multiples, flights, state, hazards);
      }
    }
    return log_survival(state[kLogSize], parameters[kCriticalSize], std::move(hazards));
  }

  Columns sizes(const Columns& state) const override {
    Columns lengths = state.slice(kLogSize, 1);
    exponentiate(lengths.values());
    // Past the grid, ln size may be enormous, so the size goes on only as ln(1 + overshoot).
    const double top = growth_.law().cells().back().high;
    for (std::size_t i = 0; i < state.rows(); ++i) {
      if (const double overshoot = state[kLogSize][i] - top; overshoot > 0) {
        lengths[kMainSize][i] = largest_critical_ * (1 + std::log1p(overshoot));
      }
    }
    return lengths;
  }

  std::vector<double> critical_sizes(const Columns& parameters) const override {
    return {parameters[kCriticalSize].begin(), parameters[kCriticalSize].end()};
  }

  std::vector<double> flights_to_limit(const Columns& parameters, const Columns& state,
                                       const Usage& usage,
                                       std::span<const double> noise) const override {
    return flights_to_fracture(parameters, state, usage, noise, {});
  }

  // With no hazard limits, fracture is left out.
  std::vector<double> flights_to_fracture(const Columns& parameters, const Columns& state,
                                          const Usage& usage, std::span<const double> noise,
                                          std::vector<double> hazard_limits) const override {
    const std::size_t rows = state.rows();
    const FlightInterval flight = make_interval({}, 1, usage);
    const auto steps = noise.subspan(rows, kDriftStepsInLife * drift_scores() * rows);
    std::vector<double> lives =
        std::ranges::any_of(steps, [](double score) { return score != 0; })
            ? drifting_lives(parameters, state, flight, steps, std::move(hazard_limits))
            : growth_.lives(drifted(parameters, state), flight, cracks_of(state), hazard_limits);

    scale_by_doubts(usage.doubts, state, std::divides(), lives);
    for (std::size_t i = 0; varies(flight) && i < rows; ++i) {
      if (lives[i] > 0 && std::isfinite(lives[i])) {
        lives[i] = flights_to_accumulate(lives[i], usage, noise_variance_, noise[i]);
      }
    }
    return lives;
  }

 private:
  std::size_t toughness_column() const { return drift_scores() > 0 ? 3 : 1; }
  std::size_t first_doubt_column() const { return toughness_column() + (can_fracture_ ? 1 : 0); }

  std::span<double> toughnesses(Columns& state) const {
    return can_fracture_ ? state[toughness_column()] : std::span<double>();
  }

  Cracks cracks_of(const Columns& state) const {
    return {state[kLogSize], state.values(toughness_column(), can_fracture_ ? 1 : 0)};
  }

  std::size_t growth_noise_count(const FlightInterval& interval) const {
    const std::size_t for_drift = drift_steps(interval) * drift_scores();
    return for_drift + (for_drift > 0 || varies(interval) ? 1 : 0);
  }

  // Combines each value with its particle's factor on the damage.
  void scale_by_doubts(const SeverityDoubts& doubts, const Columns& state, const auto& combine,
                       std::span<double> values) const {
    if (!has_any(doubts) || state.columns() == first_doubt_column()) {
      return;
    }
    for (std::size_t i = 0; i < values.size(); ++i) {
      double factor = 1;
      for (std::size_t source = 0; source < doubts.size(); ++source) {
        factor += doubts[source].excess(state[first_doubt_column() + source][i]);
      }
      values[i] = combine(values[i], factor);
    }
  }

  void grow(const Columns& parameters, const FlightInterval& interval,
            std::span<const double> multiples, std::span<const double> flights, Columns& state,
            std::span<double> hazards) const {
    growth_.grow(parameters, interval, multiples, flights, state[kLogSize], toughnesses(state),
                 hazards);
  }

  std::size_t drift_scores() const {
    return rate_drift_.score_count() + exponent_drift_.score_count();
  }

  std::size_t drift_steps(const FlightInterval& interval) const {
    const double steps =
        std::min(std::ceil(interval.flights / kFlightsPerDriftStep), kMostDriftSteps);
    return drift_scores() > 0 ? static_cast<std::size_t>(steps) : 0;
  }

  void shift(std::span<const double> rate_offsets, std::span<const double> exponent_offsets,
             Columns& parameters) const {
    const double least = parameters_.ranges().exponent.at_score(-CrackOptions::kLargestExponent);
    const double most = parameters_.ranges().exponent.at_score(CrackOptions::kLargestExponent);
    for (std::size_t i = 0; i < parameters.rows(); ++i) {
      parameters[kLog10Rate][i] += rate_offsets[i];
      parameters[kExponent][i] =
          std::clamp(parameters[kExponent][i] + exponent_offsets[i], least, most);
    }
  }

  Columns drifted(Columns parameters, const Columns& state) const {
    if (drift_scores() > 0) {
      shift(state[kRateOffset], state[kExponentOffset], parameters);
    }
    return parameters;
  }

  // Moves the offsets on, and returns the parameters' means over those flights.
  Columns drift(Columns parameters, std::span<const double> flights, std::span<const double>& noise,
                Columns& state) const {
    const std::vector<double> rates = rate_drift_.advance(state[kRateOffset], flights, noise);
    shift(rates, exponent_drift_.advance(state[kExponentOffset], flights, noise), parameters);
    return parameters;
  }

  std::vector<double> drifting_lives(const Columns& parameters, Columns state,
                                     const FlightInterval& flight, std::span<const double> noise,
                                     std::vector<double> hazard_limits) const {
    Columns now = drifted(parameters, state);
    std::vector<double> flights = growth_.lives(now, flight, cracks_of(state), hazard_limits);
    for (double& step_flights : flights) {
      step_flights = std::clamp(step_flights / 8, 1.0, 1e12);
    }
    std::vector<double> lives(state.rows());
    std::vector<bool> is_over(state.rows());
    for (std::size_t step = 1; std::ranges::count(is_over, false) > 0; ++step) {
      now = drift(parameters, flights, noise, state);
      const std::vector<double> left = growth_.lives(now, flight, cracks_of(state), hazard_limits);
      std::vector<double> hazards(state.rows());
      grow(now, flight, flights, flights, state, hazards);
      for (std::size_t i = 0; i < hazard_limits.size(); ++i) {
        hazard_limits[i] = std::max(hazard_limits[i] - hazards[i], 0.0);
      }
      for (std::size_t i = 0; i < lives.size(); ++i) {
        if (!is_over[i]) {
          is_over[i] = left[i] <= flights[i] || step == kDriftStepsInLife;
          lives[i] += is_over[i] ? left[i] : flights[i];
          flights[i] = std::max(flights[i], lives[i] / 8);
        }
      }
    }
    return lives;
  }

  bool varies(const FlightInterval& interval) const {
    return interval.scatter.variance_with(noise_variance_) > 0;
  }

  CrackParameters parameters_;
  CrackGrowth growth_;
  double largest_critical_;
  double noise_variance_;
  RandomWalk rate_drift_;
  RandomWalk exponent_drift_;
  bool can_fracture_;
};

}  // namespace

std::shared_ptr<const DamageModel> make_crack_model(const CrackOptions& options) {
  return std::make_shared<CrackModel>(options);
}

}  // namespace fleettwin
