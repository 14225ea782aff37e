#include "models/damage/feature_crack/feature_crack.h"

#include <algorithm>
#include <cmath>

#include "models/damage/crack/crack_model.h"
#include "models/probability/interpolation.h"

namespace fleettwin {
namespace {

// The map's scale and stretch follow the crack's scores and parameters, and its walk follows the
// crack's state. A crack ignores such columns.
class FeatureCrack final : public DamageModel, RenewalCapability, SensorCapability {
 public:
  FeatureCrack(std::shared_ptr<const DamageModel> crack, const FeatureCrackOptions& options)
      : crack_(std::move(crack)),
        options_(options),
        sensor_{"feature", options.sd, options.freedom,
                options.features.back() > options.features.front()} {
    description_ = crack_->description();
    // Their scores would take the walk's place in the state.
    description_.loads.keeps_severity_doubts = false;
    for (const char* name : {"map_scale", "map_stretch"}) {
      description_.score_kinds.push_back(ScoreKind::kParameter);
      description_.score_names.emplace_back(name);
    }
    for (const char* name : {"map_scale", "map_stretch", "closure", "map_correction"}) {
      description_.parameter_names.emplace_back(name);
    }
    description_.changing_count = 2;
    description_.capabilities = {.renewal = this, .sensors = this};
  }

  std::span<const Sensor> sensor_list() const override { return {&sensor_, 1}; }

  LoadTotals summarise_after(std::span<const Cycle> flight,
                             std::span<const double> carryover) const override {
    return crack_->summarise_after(flight, carryover);
  }

  Columns parameters(const Columns& scores) const override {
    Columns values = crack_->parameters(scores);
    std::size_t score = crack_->score_kinds().size();
    for (const double sd : {options_.scale_sd, options_.stretch_sd}) {
      Prior::normal(0, sd).at_scores(scores[score++], values.add_column());
    }
    return values;
  }

  Columns initial_state(const Columns& parameters) const override {
    Columns state = crack_->initial_state(parameters);
    state.add_column();
    return state;
  }

  void set_size(std::size_t which, std::span<const double> sizes, Columns& state) const override {
    crack_->set_size(which, sizes, state);
  }
  std::size_t renewal_noise_count() const override {
    return crack_->capabilities().renewal->renewal_noise_count();
  }

  void renew(Renewal renewal, std::span<const double> noise, Columns& state) const override {
    crack_->capabilities().renewal->renew(renewal, noise, state);
    std::ranges::fill(state[state.columns() - 1], 0);
  }

  Columns named_parameters(const Columns& parameters, const Columns& state) const override {
    const auto names = parameter_names();
    const std::size_t rate = std::ranges::find(names, "log10_rate") - names.begin();
    const Columns now = crack_->named_parameters(parameters, state);
    Columns named = crack_->named_parameters(parameters, crack_->initial_state(parameters));
    named.append(parameters.slice(parameters.columns() - 2, 2));
    const auto closures = named.add_column();
    std::ranges::transform(
        now[rate], named[rate], closures.begin(),
        [](double drifted, double first) { return std::pow(10, drifted - first); });
    named.append(Columns::of(corrections(parameters, state)));
    return named;
  }

  std::size_t noise_count(const FlightInterval& interval) const override {
    return crack_->noise_count(interval);
  }

  std::vector<double> propagate(const Columns& parameters, const FlightInterval& interval,
                                std::span<const double> noise, Columns& state) const override {
    return crack_->propagate(parameters, interval, noise, state);
  }

  Columns sizes(const Columns& state) const override { return crack_->sizes(state); }

  std::vector<double> critical_sizes(const Columns& parameters) const override {
    return crack_->critical_sizes(parameters);
  }

  std::vector<double> flights_to_limit(const Columns& parameters, const Columns& state,
                                       const Usage& usage,
                                       std::span<const double> noise) const override {
    return crack_->flights_to_limit(parameters, state, usage, noise);
  }

  std::vector<double> sense(std::size_t /*sensor*/, const Columns& parameters,
                            const Columns& state) const override {
    std::vector<double> features = main_sizes(state);
    std::ranges::transform(features, corrections(parameters, state), features.begin(),
                           [this](double size, double correction) {
                             return extrapolate(options_.sizes, options_.features,
                                                size * correction);
                           });
    return features;
  }

  std::vector<double> propagate_to_observation(const Columns& parameters,
                                               const FlightInterval& interval, RandomStream& random,
                                               Columns& state) const override {
    const std::vector<double> before = main_sizes(state);
    std::vector<double> log_survivals = propagate_at_random(parameters, interval, random, state);
    const std::vector<double> after = main_sizes(state);
    const Columns steps = random.normal_columns(state.rows(), 1);
    const auto walk = state[state.columns() - 1];
    for (std::size_t i = 0; i < walk.size(); ++i) {
      walk[i] +=
          options_.roughness * std::sqrt(std::abs(std::log(after[i] / before[i]))) * steps[0][i];
    }
    return log_survivals;
  }

 private:
  std::vector<double> corrections(const Columns& parameters, const Columns& state) const {
    const auto scale = parameters[parameters.columns() - 2];
    const auto stretch = parameters[parameters.columns() - 1];
    const auto walk = state[state.columns() - 1];
    const double first = options_.crack.initial_size.median();
    std::vector<double> factors = main_sizes(state);
    for (std::size_t i = 0; i < factors.size(); ++i) {
      factors[i] = std::exp(scale[i] + stretch[i] * std::log(factors[i] / first) + walk[i]);
    }
    return factors;
  }

  std::shared_ptr<const DamageModel> crack_;
  FeatureCrackOptions options_;
  Sensor sensor_;
};

}  // namespace

double combine_tips(double inboard, double outboard, double exponent) {
  const auto [slower, faster] = std::minmax(inboard, outboard);
  return faster > 0 ? faster * std::pow(1 + std::pow(slower / faster, exponent), 1 / exponent) : 0;
}

std::shared_ptr<const DamageModel> make_feature_crack(const FeatureCrackOptions& options) {
  return std::make_shared<FeatureCrack>(make_crack_model(options.crack), options);
}

}  // namespace fleettwin
