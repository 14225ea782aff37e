#pragma once

#include "fleettwin/v1/definition.pb.h"
#include "models/damage/feature_crack/feature_crack.h"
#include "models/filters/filter.h"
#include "server/twin/definition/field.h"

namespace fleettwin {

/// Throws an Error that names the first field at fault.
FeatureCrackOptions read_feature_crack(const v1::FeatureCrack& given,
                                       v1::FleetDefinition::Units units, const Field& field);

std::shared_ptr<const Filter> build_feature_crack(const v1::ControlPoint& point,
                                                  v1::FleetDefinition::Units units,
                                                  const Field& field);

}  // namespace fleettwin
