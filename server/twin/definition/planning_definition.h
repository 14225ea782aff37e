#pragma once

#include "fleettwin/v1/planning.pb.h"
#include "server/twin/definition/field.h"

namespace fleettwin {

/// Throws an Error that names a field under `field`.
void check_planning(const v1::Planning& planning, const Field& field);

/// A definition's rules with a request's in their place, and with the default share for open
/// cracks.
v1::Planning override_planning(v1::Planning defined, const v1::Planning& requested);

}  // namespace fleettwin
