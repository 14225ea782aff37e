#include "server/twin/definition/models/feature_crack_definition.h"

#include <algorithm>
#include <numbers>

#include "models/filters/liu_west_filter.h"
#include "server/twin/definition/models/crack_definition.h"
#include "server/twin/definition/models/law_definition.h"

namespace fleettwin {
namespace {

constexpr double kLargestFeature = 1e15;
constexpr double kDefaultClosureDrift = 0.02;

Geometry build_tips(const v1::FeatureCrack::Tips& tips, const CrackOptions& crack,
                    const Field& field) {
  const int rows = tips.crack_size_size();
  const auto sizes = build_column(
      tips.crack_size(), rows, {"crack_size", kSmallestSize, kLargestSize, Trend::kRising}, field);
  auto both = build_column(tips.inboard(), rows, {"inboard", 1e-9, 1e6}, field);
  const auto outboard = build_column(tips.outboard(), rows, {"outboard", 0, 1e6}, field);
  check_reach(sizes, crack.critical_size.median(), field);
  std::ranges::transform(both, outboard, both.begin(), [&](double one, double other) {
    return combine_tips(one, other, crack.exponent.median());
  });
  return Geometry::k_per_stress(sizes, both, crack.length_in_delta_k);
}

void read_map(const v1::FeatureCrack& given, const Field& field, FeatureCrackOptions& options) {
  const int rows = given.map().crack_size_size();
  options.sizes = build_column(given.map().crack_size(), rows, kSizeColumn, field / "map");
  options.features = build_column(given.map().feature(), rows,
                                  {"feature", -kLargestFeature, kLargestFeature}, field / "map");
  const double direction = options.features.back() - options.features.front();
  for (std::size_t row = 1; row < options.features.size(); ++row) {
    if (direction * (options.features[row] - options.features[row - 1]) <= 0) {
      (field / "map.feature")[row].refuse(
          "must rise throughout or fall throughout, or one feature would stand for several sizes");
    }
  }
  const auto& error = given.map_error();
  if (error.has_scale()) {
    options.scale_sd = (field / "map_error.scale").within(error.scale(), 0, 2);
  }
  if (error.has_stretch()) {
    options.stretch_sd = (field / "map_error.stretch").within(error.stretch(), 0, 2);
  }
  if (error.has_roughness()) {
    options.roughness = (field / "map_error.roughness").within(error.roughness(), 0, 2);
  }
}

}  // namespace

FeatureCrackOptions read_feature_crack(const v1::FeatureCrack& given,
                                       v1::FleetDefinition::Units units, const Field& field) {
  FeatureCrackOptions options{read_sizes(given, units, field)};
  CrackOptions& crack = options.crack;
  read_paris(given.paris(), field / "paris", crack);
  if (!crack.exponent.is_fixed()) {
    (field / "paris.exponent")
        .refuse("must be a number; the closure stands for the doubt about the law");
  }
  crack.geometry = build_tips(given.delta_k(), crack, field / "delta_k");
  crack.discrepancy.sd = 0;
  crack.growth_noise = (field / "growth_noise").within(given.growth_noise(), 0, 2);
  const double drift = given.has_closure_drift() ? given.closure_drift() : kDefaultClosureDrift;
  crack.log10_rate_drift.sd = (field / "closure_drift").within(drift, 0, 0.2) / std::numbers::ln10;

  read_map(given, field, options);
  options.sd = (field / "feature_sd").positive(given.feature_sd());
  if (given.has_degrees_of_freedom()) {
    options.freedom = (field / "degrees_of_freedom").within(given.degrees_of_freedom(), 2.01, 1e6);
  }
  return options;
}

std::shared_ptr<const Filter> build_feature_crack(const v1::ControlPoint& point,
                                                  v1::FleetDefinition::Units units,
                                                  const Field& field) {
  return make_liu_west_filter(
      make_feature_crack(read_feature_crack(point.feature_crack(), units, field)));
}

}  // namespace fleettwin
