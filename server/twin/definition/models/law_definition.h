#pragma once

#include "fleettwin/v1/definition.pb.h"
#include "models/damage/crack/crack_options.h"
#include "server/twin/definition/field.h"

namespace fleettwin {

/// Adds the crack's growth law and retardation to options that have their sizes and units. Throws
/// an Error that names the field at fault.
void read_law(const v1::Crack& crack, const Field& field, CrackOptions& options);
/// The same for that law alone.
void read_paris(const v1::ParisLaw& law, const Field& field, CrackOptions& options);

}  // namespace fleettwin
