#pragma once

#include "fleettwin/v1/definition.pb.h"
#include "models/damage/crack/crack_options.h"
#include "server/twin/definition/field.h"

namespace fleettwin {

/// `crack` gives the critical size and the units. Throws an Error that names the field at fault.
Geometry build_geometry(const v1::Geometry& geometry, const CrackOptions& crack,
                        const Field& field);

}  // namespace fleettwin
