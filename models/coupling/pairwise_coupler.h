#pragma once

#include "models/coupling/coupler.h"
#include "models/coupling/pairwise_update.h"

namespace fleettwin {

/// Couples by the published pairwise filter.
///
/// The paper's structures fly in step. Here the inspections are taken in order of flight number,
/// and then of sender. Each updates every other tail as it was after that same flight, or as it is
/// now if it is younger. The result therefore does not depend on the order of arrival.
std::shared_ptr<const Coupler> make_pairwise_coupler(std::shared_ptr<const Filter> filter,
                                                     const PairwiseOptions& options,
                                                     std::vector<GroupMember> senders);

}  // namespace fleettwin
