#pragma once

#include <map>
#include <string>

#include "fleettwin/v1/definition.pb.h"
#include "models/coupling/coupling_methods.h"
#include "server/twin/definition/field.h"

namespace fleettwin {

// Each throws an Error that names the first field at fault.

CouplingMethod build_method(v1::Coupling::Method method, const Field& field);
CouplingOptions build_coupling(const v1::Coupling& coupling, const Field& field);

/// Checks the definition's groups, apart from whether their tails exist.
void check_groups(const v1::FleetDefinition& definition);
/// The group of each tail that has one under this coupling.
std::map<std::string, std::string> build_groups(const v1::FleetDefinition& definition,
                                                const v1::Coupling& coupling, const Field& field);

v1::Coupling::Method describe(CouplingMethod method);

}  // namespace fleettwin
