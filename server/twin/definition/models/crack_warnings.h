#pragma once

#include <string>
#include <vector>

#include "fleettwin/v1/definition.pb.h"

namespace fleettwin {

/// As ModelKind::warnings: a growth rate or a stress that no metal has.
std::vector<std::string> crack_warnings(const v1::ControlPoint& point,
                                        v1::FleetDefinition::Units units);

}  // namespace fleettwin
