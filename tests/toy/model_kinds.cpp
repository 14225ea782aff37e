// The table of kinds for bin/toy/fleettwin and bin/toy/fleettwin-server, which are otherwise the
// real programs. The toy takes the key "crack", as the schema has no spare one. That also exposes
// any code that takes that key to mean a length, stresses, no sensors, or repairs.

#include "models/filters/liu_west_filter.h"
#include "server/twin/definition/model_kind.h"
#include "server/twin/definition/prior_definition.h"
#include "tests/toy/toy_model.h"

namespace fleettwin {
namespace {

std::shared_ptr<const Filter> build_toy(const v1::ControlPoint& point,
                                        v1::FleetDefinition::Units /*units*/, const Field& field) {
  const v1::Crack& given = point.crack();
  return make_liu_west_filter(
      make_toy_model({build_prior(given.initial_size(), field / "initial_size", 1, 100),
                      build_prior(given.critical_size(), field / "critical_size", 1, 100)}));
}

}  // namespace

std::span<const ModelKind> model_kinds() {
  static const std::vector<ModelKind> kinds{{.field = v1::ControlPoint::kCrack,
                                             .build = build_toy,
                                             .size = {"pit density", Dimension::kPerLength},
                                             .loads_are_stresses = false,
                                             .sensors = {{"resistance", Dimension::kOther}}}};
  return kinds;
}

}  // namespace fleettwin
