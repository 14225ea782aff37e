#include "server/twin/definition/models/delamination_definition.h"

#include <fmt/core.h>

#include <algorithm>

#include "models/damage/delamination/delamination_kalman.h"
#include "models/filters/kalman_filter.h"
#include "server/twin/definition/prior_definition.h"
#include "server/twin/definition/table_definition.h"

namespace fleettwin {
namespace {

constexpr double kLargestMonitored = 1e6;
constexpr double kLeastNoise = 1e-9;

Normal build_normal(const v1::Prior& given, const Field& field, double least) {
  const Prior prior = build_prior(given, field, least, kLargestMonitored);
  if (!given.has_fixed() && !given.has_normal()) {
    field.refuse("must be a number or a normal prior, as a Kalman filter knows no other");
  }
  return {prior.median(), given.normal().sd()};
}

DelaminationOptions::Monitored build_process(const v1::Delamination::Process& given,
                                             const Field& field) {
  return {{build_normal(given.initial(), field / "initial", 0),
           build_normal(given.drift(), field / "drift", 0),
           (field / "noise").within(given.noise(), kLeastNoise, kLargestMonitored),
           (field / "drift_noise").within(given.drift_noise(), 0, kLargestMonitored)},
          (field / "sd").within(given.sd(), kLeastNoise, kLargestMonitored)};
}

FailureStrain build_failure_strain(const v1::Delamination::FailureStrain& given,
                                   const Field& field) {
  if (!given.has_tests()) {
    if (given.b() == 0) {
      field.refuse("needs tests, or a and b");
    }
    return {(field / "a").within(given.a(), -kLargestMonitored, 0),
            (field / "b").within(given.b(), 0, kLargestMonitored),
            (field / "sd").within(given.sd(), 0, kLargestMonitored)};
  }
  if (given.a() != 0 || given.b() != 0 || given.sd() != 0) {
    field.refuse("takes tests or its numbers, not both");
  }
  const Field table = field / "tests";
  const int rows = given.tests().size_size();
  const auto sizes = build_column(given.tests().size(), rows, {"size", 0, kLargestSize}, table, 3);
  const auto strains = build_column(given.tests().strain(), rows,
                                    {"strain", -kLargestMonitored, kLargestMonitored}, table, 3);
  if (std::ranges::min(sizes) == std::ranges::max(sizes)) {
    (table / "size").refuse("is the same in every test, so no slope can be fitted");
  }
  const FailureStrain fit = FailureStrain::fit(sizes, strains);
  if (fit.slope > 0) {
    table.refuse(fmt::format(
        "give a failure strain that rises with the size (a = {:.4g}); check the columns",
        fit.slope));
  }
  return fit;
}

}  // namespace

DelaminationOptions read_delamination(const v1::Delamination& given, const Field& field) {
  DelaminationOptions options{
      {build_process(given.size(), field / "size"),
       build_process(given.strain(), field / "strain")},
      build_failure_strain(given.failure_strain(), field / "failure_strain")};
  if (options.monitored[1].process.level.mean >= options.failure_strain.intercept) {
    (field / "strain.initial")
        .refuse(fmt::format("must be below the failure strain of an undamaged part, {:.4g}; both "
                            "are in microstrain",
                            options.failure_strain.intercept));
  }
  if (given.has_critical_size()) {
    options.critical_size =
        build_prior(given.critical_size(), field / "critical_size",
                    options.monitored[0].process.level.mean + kSmallestSize, kLargestSize);
  }
  if (!v1::Delamination::Filter_IsValid(given.filter())) {
    (field / "filter").refuse("is not a filter that this server knows");
  }
  if (given.filter() == v1::Delamination::PLAIN) {
    options.filter = DriftFilter::Kind::kPlain;
  }
  if (given.has_impact_sds()) {
    options.impact_sds = (field / "impact_sds").within(given.impact_sds(), 2, 30);
  }
  return options;
}

std::shared_ptr<const Filter> build_delamination(const v1::ControlPoint& point,
                                                 v1::FleetDefinition::Units /*units*/,
                                                 const Field& field) {
  const DelaminationOptions options = read_delamination(point.delamination(), field);
  return make_kalman_filter(make_delamination(options),
                            std::make_unique<DelaminationKalman>(options));
}

}  // namespace fleettwin
