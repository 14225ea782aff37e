#include "models/damage/feature_crack/feature_crack.h"

#include <algorithm>
#include <cmath>

#include "models/damage/crack/crack_model.h"
#include "models/probability/interpolation.h"

namespace fleettwin {
namespace {

ModelTraits traits_of(const DamageModel& crack, const FeatureCrackOptions& options) {
  ModelTraits traits = crack.traits();
  traits.sensors = {
      {"feature", options.sd, options.freedom, options.features.back() > options.features.front()}};
  return traits;
}

template <class Item>
std::vector<Item> joined(std::span<const Item> first, std::initializer_list<Item> more) {
  std::vector<Item> all(first.begin(), first.end());
  all.insert(all.end(), more);
  return all;
}

// The map's scale and stretch follow the crack's scores and parameters, and its walk follows the
// crack's state. A crack ignores such columns.
class FeatureCrack final : public DamageModel {
 public:
  FeatureCrack(std::unique_ptr<const DamageModel> crack, const FeatureCrackOptions& options)
      : DamageModel(traits_of(*crack, options)),
        crack_(std::move(crack)),
        options_(options),
        kinds_(joined(crack_->score_kinds(), {ScoreKind::kParameter, ScoreKind::kParameter})),
        score_names_(joined<std::string>(crack_->score_names(), {"map_scale", "map_stretch"})),
        names_(joined<std::string>(crack_->parameter_names(),
                                   {"map_scale", "map_stretch", "closure", "map_correction"})) {}

  std::span<const ScoreKind> score_kinds() const override { return kinds_; }
  std::span<const std::string> score_names() const override { return score_names_; }
  std::span<const std::string> parameter_names() const override { return names_; }
  std::size_t changing_count() const override { return 2; }
  double largest_size() const override { return crack_->largest_size(); }

  LoadTotals summarise_after(std::span<const Cycle> flight,
                             std::span<const double> memory) const override {
    return crack_->summarise_after(flight, memory);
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

  void restart(std::span<const double> sizes, Columns& state) const override {
    crack_->restart(sizes, state);
  }
  std::size_t renewal_noise_count() const override { return crack_->renewal_noise_count(); }

  void renew(Renewal renewal, std::span<const double> noise, Columns& state) const override {
    crack_->renew(renewal, noise, state);
    std::ranges::fill(state[state.columns() - 1], 0);
  }

  Columns named_parameters(const Columns& parameters, const Columns& state) const override {
    const std::size_t rate = std::ranges::find(names_, "log10_rate") - names_.begin();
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
  std::size_t life_noise_count() const override { return crack_->life_noise_count(); }

  std::vector<double> propagate(const Columns& parameters, const FlightInterval& interval,
                                std::span<const double> noise, Columns& state) const override {
    return crack_->propagate(parameters, interval, noise, state);
  }

  std::vector<double> readings(const Columns& state) const override {
    return crack_->readings(state);
  }

  std::vector<double> critical_sizes(const Columns& parameters) const override {
    return crack_->critical_sizes(parameters);
  }

  std::vector<double> sizes(const Columns& parameters, const Columns& state) const override {
    return crack_->sizes(parameters, state);
  }

  std::vector<double> remaining_flights(const Columns& parameters, const Columns& state,
                                        const Usage& usage,
                                        std::span<const double> noise) const override {
    return crack_->remaining_flights(parameters, state, usage, noise);
  }

  std::vector<double> sense(std::size_t /*sensor*/, const Columns& parameters,
                            const Columns& state) const override {
    std::vector<double> features = readings(state);
    std::ranges::transform(features, corrections(parameters, state), features.begin(),
                           [this](double size, double correction) {
                             return extrapolate(options_.sizes, options_.features,
                                                size * correction);
                           });
    return features;
  }

  std::vector<double> track(const Columns& parameters, const FlightInterval& interval,
                            RandomStream& random, Columns& state) const override {
    const std::vector<double> before = readings(state);
    std::vector<double> log_survivals = crack_->track(parameters, interval, random, state);
    const std::vector<double> after = readings(state);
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
    std::vector<double> factors = readings(state);
    for (std::size_t i = 0; i < factors.size(); ++i) {
      factors[i] = std::exp(scale[i] + stretch[i] * std::log(factors[i] / first) + walk[i]);
    }
    return factors;
  }

  std::unique_ptr<const DamageModel> crack_;
  FeatureCrackOptions options_;
  std::vector<ScoreKind> kinds_;
  std::vector<std::string> score_names_;
  std::vector<std::string> names_;
};

}  // namespace

double combine_tips(double inboard, double outboard, double exponent) {
  const auto [slower, faster] = std::minmax(inboard, outboard);
  return faster > 0 ? faster * std::pow(1 + std::pow(slower / faster, exponent), 1 / exponent) : 0;
}

std::unique_ptr<const DamageModel> make_feature_crack(const FeatureCrackOptions& options) {
  return std::make_unique<FeatureCrack>(make_crack_model(options.crack), options);
}

}  // namespace fleettwin
