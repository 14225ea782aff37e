#include "server/twin/definition/models/crack_definition.h"

#include <fmt/format.h>

#include "models/damage/crack/crack_model.h"
#include "models/filters/tempered_filter.h"
#include "server/twin/definition/models/geometry_definition.h"
#include "server/twin/definition/models/law_definition.h"
#include "server/twin/definition/prior_definition.h"
#include "server/twin/definition/table_definition.h"

namespace fleettwin {
namespace {

// What the law gets wrong.
void read_errors(const v1::Crack& crack, const Field& field, CrackOptions& options) {
  options.growth_noise = (field / "growth_noise").within(crack.growth_noise(), 0, 2);
  options.log10_rate_drift.sd =
      (field / "drift.log10_rate").within(crack.drift().log10_rate(), 0, 0.1);
  options.exponent_drift.sd = (field / "drift.exponent").within(crack.drift().exponent(), 0, 0.1);
  if (crack.has_drift() && (options.wheeler || !std::holds_alternative<PowerLaw>(options.law))) {
    (field / "drift").refuse("needs Paris's or Walker's law, without retardation");
  }
  if (crack.discrepancy().has_sd()) {
    options.discrepancy.sd = (field / "discrepancy.sd").within(crack.discrepancy().sd(), 0, 1);
  } else if (crack.has_growth_curve() && !crack.has_discrepancy()) {
    options.discrepancy.sd = 0;
  }
  if (crack.discrepancy().has_length()) {
    options.discrepancy.length =
        (field / "discrepancy.length").within(crack.discrepancy().length(), 0.01, 100);
  }
}

void read_failure(const v1::Crack& crack, const Field& field, CrackOptions& options) {
  if (crack.has_toughness()) {
    options.toughness = build_prior(crack.toughness(), field / "toughness", 1e-3, 1e6);
  }
  if (crack.has_peak_stress()) {
    if (!crack.has_toughness()) {
      (field / "peak_stress").refuse("does nothing without a toughness");
    }
    options.peak_stress = build_prior(crack.peak_stress(), field / "peak_stress", 1e-6, 1e5);
  }
  options.survival_is_evidence = !crack.has_survival_is_evidence() || crack.survival_is_evidence();
}

}  // namespace

Prior build_flaw(const v1::Prior& given, const Prior& critical_size, const Field& field) {
  const Prior size = build_prior(given, field, kSmallestSize, kLargestSize);
  if (size.median() >= critical_size.median()) {
    field.refuse(fmt::format("must be below the critical size {}, not {}", critical_size.median(),
                             size.median()));
  }
  return size;
}

std::shared_ptr<const Filter> build_crack(const v1::ControlPoint& point,
                                          v1::FleetDefinition::Units units, const Field& field) {
  const v1::Crack& crack = point.crack();
  CrackOptions options = read_sizes(crack, units, field);
  if (crack.has_geometry() || crack.has_toughness() || !crack.has_growth_curve()) {
    options.geometry = build_geometry(crack.geometry(), options, field / "geometry");
  }
  read_law(crack, field, options);
  read_errors(crack, field, options);
  read_failure(crack, field, options);
  return make_tempered_filter(make_crack_model(options));
}

}  // namespace fleettwin
