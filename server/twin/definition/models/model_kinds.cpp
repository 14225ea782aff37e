// The one place that knows every kind of damage model.

#include "server/twin/definition/model_kind.h"
#include "server/twin/definition/models/cfrp_definition.h"
#include "server/twin/definition/models/crack_definition.h"
#include "server/twin/definition/models/crack_warnings.h"
#include "server/twin/definition/models/delamination_definition.h"
#include "server/twin/definition/models/feature_crack_definition.h"
#include "server/twin/definition/models/wing_definition.h"

namespace fleettwin {

std::span<const ModelKind> model_kinds() {
  using enum Dimension;
  using Point = v1::ControlPoint;
  static const std::vector<ModelKind> kinds{
      {.field = Point::kCrack, .build = build_crack, .warnings = crack_warnings},
      {.field = Point::kWing, .build = build_wing, .loads_are_stresses = false},
      {.field = Point::kFeatureCrack,
       .build = build_feature_crack,
       .sensors = {{"feature", kOther}}},
      {.field = Point::kCfrp,
       .build = build_cfrp,
       .size = {"crack density", kPerLength},
       .sensors = {{"density", kPerLength}, {"stiffness", kOther}}},
      {.field = Point::kDelamination,
       .build = build_delamination,
       .size = {"delamination size", kLength},
       .sensors = {{"size", kLength}, {"strain", kOther}}},
  };
  return kinds;
}

}  // namespace fleettwin
