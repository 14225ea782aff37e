#pragma once

#include "server/twin/definition/fleet_model.h"

namespace fleettwin {

/// How many of the fleet's unit of stress make one MPa.
inline double per_mpa(v1::FleetDefinition::Units units) {
  return units == v1::FleetDefinition::US ? 1 / 6.894757 : 1;
}

inline const char* stress_unit(v1::FleetDefinition::Units units) {
  return units == v1::FleetDefinition::US ? "ksi" : "MPa";
}

/// From a model whose control points and channels are built. Throws an Error that names the field
/// at fault.
ScreeningOptions build_screening(const FleetModel& model);

}  // namespace fleettwin
