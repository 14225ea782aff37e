#include "server/twin/answers/distributions.h"

#include <fmt/core.h>

#include <numeric>

namespace fleettwin {

std::vector<double> read_levels(const google::protobuf::RepeatedField<double>& requested,
                                const Field& field) {
  constexpr int kMostLevels = 200;
  if (requested.empty()) {
    return {Diagnosis::kBandLevels.begin(), Diagnosis::kBandLevels.end()};
  }
  if (requested.size() > kMostLevels) {
    field.refuse(fmt::format("may have {} levels, not {}", kMostLevels, requested.size()));
  }
  for (int i = 0; i < requested.size(); ++i) {
    field[i].share(requested[i]);
  }
  return {requested.begin(), requested.end()};
}

google::protobuf::RepeatedPtrField<v1::Distribution::Quantile> describe_band(
    const std::array<double, 3>& values) {
  google::protobuf::RepeatedPtrField<v1::Distribution::Quantile> band;
  for (std::size_t i = 0; i < values.size(); ++i) {
    auto* quantile = band.Add();
    quantile->set_level(Diagnosis::kBandLevels.at(i));
    quantile->set_value(values.at(i));
  }
  return band;
}

v1::CrackSizeAt describe_size_at(const DamageModel& model, std::uint32_t flight,
                                 const Columns& parameters, const Columns& state,
                                 std::span<const double> weights, std::span<const double> levels) {
  v1::CrackSizeAt at;
  at.set_flight(flight);
  *at.mutable_crack_size() = describe({model.capped_sizes(parameters, state), weights}, levels);
  if (const std::size_t changing = model.description().changing_count; changing > 0) {
    const auto names = model.parameter_names();
    const Columns named = model.named_parameters(parameters, state);
    for (std::size_t i = names.size() - changing; i < names.size(); ++i) {
      v1::NamedValue& mean = *at.add_states();
      mean.set_name(names[i]);
      mean.set_value(std::inner_product(weights.begin(), weights.end(), named[i].begin(), 0.0));
    }
  }
  return at;
}

v1::Distribution describe(const WeightedSample& sample, std::span<const double> levels) {
  v1::Distribution distribution;
  distribution.set_mean(sample.mean());
  distribution.set_sd(sample.sd());
  for (const double level : levels) {
    auto* quantile = distribution.add_quantiles();
    quantile->set_level(level);
    quantile->set_value(sample.quantile(level));
  }
  return distribution;
}

}  // namespace fleettwin
