#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "models/coupling/coupler.h"
#include "models/coupling/fleet_copula.h"
#include "models/coupling/pairwise_update.h"

namespace fleettwin {

enum class CouplingMethod : std::uint8_t { kNone, kFleet, kPairwise };

struct CouplingOptions {
  CouplingMethod method = CouplingMethod::kFleet;
  CopulaOptions fleet;
  PairwiseOptions pairwise;
};

bool can_couple(const Filter& filter, CouplingMethod method);

/// Null for no coupling, and for a method that the filter does not support.
std::shared_ptr<const Coupler> make_coupler(std::shared_ptr<const Filter> filter,
                                            const CouplingOptions& options,
                                            std::vector<GroupMember> senders);

}  // namespace fleettwin
