#pragma once

#include "fleettwin/v1/definition.pb.h"
#include "models/damage/delamination/delamination.h"
#include "models/filters/filter.h"
#include "server/twin/definition/field.h"

namespace fleettwin {

/// Throws an Error that names the first field at fault.
DelaminationOptions read_delamination(const v1::Delamination& given, const Field& field);

std::shared_ptr<const Filter> build_delamination(const v1::ControlPoint& point,
                                                 v1::FleetDefinition::Units units,
                                                 const Field& field);

}  // namespace fleettwin
