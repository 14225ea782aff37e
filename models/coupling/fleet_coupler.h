#pragma once

#include "models/coupling/coupler.h"
#include "models/coupling/fleet_copula.h"

namespace fleettwin {

/// Couples through a FleetCopula of the senders' messages.
std::shared_ptr<const Coupler> make_fleet_coupler(std::shared_ptr<const Filter> filter,
                                                  const CopulaOptions& options,
                                                  std::vector<GroupMember> senders);

}  // namespace fleettwin
