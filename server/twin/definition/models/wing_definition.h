#pragma once

#include <memory>

#include "fleettwin/v1/definition.pb.h"
#include "models/damage/wing/wing.h"
#include "models/filters/filter.h"
#include "server/twin/definition/field.h"

namespace fleettwin {

// Both throw an Error that names the first field at fault.

WingOptions read_wing(const v1::Wing& wing, v1::FleetDefinition::Units units, const Field& field);

std::shared_ptr<const Filter> build_wing(const v1::ControlPoint& point,
                                         v1::FleetDefinition::Units units, const Field& field);

}  // namespace fleettwin
