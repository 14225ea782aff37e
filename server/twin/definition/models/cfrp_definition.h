#pragma once

#include "fleettwin/v1/definition.pb.h"
#include "models/damage/cfrp/cfrp.h"
#include "models/filters/filter.h"
#include "server/twin/definition/field.h"

namespace fleettwin {

/// Throws an Error that names the first field at fault.
CfrpOptions read_cfrp(const v1::Cfrp& given, v1::FleetDefinition::Units units, const Field& field);

std::shared_ptr<const Filter> build_cfrp(const v1::ControlPoint& point,
                                         v1::FleetDefinition::Units units, const Field& field);

}  // namespace fleettwin
