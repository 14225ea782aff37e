#include "server/twin/definition/prior_definition.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "server/twin/definition/table_definition.h"

namespace fleettwin {
namespace {

double location(bool is_present, double value, const Field& field) {
  field.require(is_present);
  return field.finite(value);
}

double scale(bool is_present, double value, const Field& field) {
  field.require(is_present);
  return field.positive(value);
}

Prior build_hazard_zone(const v1::Prior::HazardZone& zone, const Field& field) {
  if (zone.value().empty() && zone.probability().empty()) {
    const double lower = location(zone.has_lower(), zone.lower(), field / "lower");
    if (location(zone.has_upper(), zone.upper(), field / "upper") <= lower) {
      (field / "upper")
          .refuse(fmt::format("must be above lower ({}), not {}", lower, zone.upper()));
    }
    return Prior::uniform(lower, zone.upper());
  }
  if (zone.has_lower() || zone.has_upper()) {
    field.refuse("takes its bounds or a table, not both");
  }
  const int rows = zone.value_size();
  std::vector<double> values =
      build_column(zone.value(), rows, {"value", 0, kLargestSize, Trend::kRising}, field);
  std::vector<double> shares = build_column(zone.probability(), rows, {"probability", 0, 1}, field);
  if (shares.front() > shares.back()) {
    std::ranges::transform(shares, shares.begin(), [](double share) { return 1 - share; });
  }
  if (shares.front() != 0 || shares.back() != 1 || !std::ranges::is_sorted(shares)) {
    (field / "probability").refuse("must go from 0 to 1, or from 1 to 0, and never turn back");
  }
  return Prior::hazard_zone(std::move(values), std::move(shares));
}

Prior build_family(const v1::Prior& prior, const Field& field) {
  switch (prior.family_case()) {
    case v1::Prior::kFixed:
      return Prior::fixed(field.finite(prior.fixed()));
    case v1::Prior::kNormal: {
      const auto& given = prior.normal();
      const double mean = location(given.has_mean(), given.mean(), field / "normal.mean");
      return Prior::normal(mean, scale(given.has_sd(), given.sd(), field / "normal.sd"));
    }
    case v1::Prior::kLognormal: {
      const auto& given = prior.lognormal();
      const double median = scale(given.has_median(), given.median(), field / "lognormal.median");
      return Prior::lognormal(
          median, scale(given.has_log_sd(), given.log_sd(), field / "lognormal.log_sd"));
    }
    case v1::Prior::kUniform: {
      const auto& given = prior.uniform();
      const double min = location(given.has_min(), given.min(), field / "uniform.min");
      const double max = location(given.has_max(), given.max(), field / "uniform.max");
      if (max <= min) {
        (field / "uniform.max").refuse(fmt::format("must be above min ({}), not {}", min, max));
      }
      return Prior::uniform(min, max);
    }
    case v1::Prior::kWeibull: {
      const auto& given = prior.weibull();
      const double shape = scale(given.has_shape(), given.shape(), field / "weibull.shape");
      return Prior::weibull(shape,
                            scale(given.has_scale(), given.scale(), field / "weibull.scale"));
    }
    case v1::Prior::kGumbel: {
      const auto& given = prior.gumbel();
      const double mode =
          location(given.has_location(), given.location(), field / "gumbel.location");
      return Prior::gumbel(mode, scale(given.has_scale(), given.scale(), field / "gumbel.scale"));
    }
    case v1::Prior::kHazardZone:
      return build_hazard_zone(prior.hazard_zone(), field / "hazard_zone");
    case v1::Prior::FAMILY_NOT_SET:
      break;
  }
  field.refuse(
      "is required: a number, or one of normal, lognormal, uniform, weibull, gumbel and "
      "hazard_zone");
}

}  // namespace

Prior build_prior(const v1::Prior& prior, const Field& field, double min, double max) {
  const Prior built = build_family(prior, field);
  if (const double median = built.median(); !(median >= min && median <= max)) {
    field.refuse(fmt::format("{}must be from {} to {}, not {}",
                             built.is_fixed() ? "" : "its median ", min, max, median));
  }
  constexpr double kFarScore = 8;
  constexpr double kLargest = 1e30;
  if (!(std::abs(built.at_score(kFarScore)) + std::abs(built.at_score(-kFarScore)) < kLargest)) {
    field.refuse("is too wide to compute with");
  }
  return built;
}

}  // namespace fleettwin
