#pragma once

// The rules for definitions and tails. Each function throws an Error if it refuses.

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "server/twin/facts/draft.h"

namespace fleettwin {

/// Returns whether the definition differs from the fleet's. One that would give stored facts
/// another meaning, or none, is refused.
bool offer_definition(Draft& draft, std::shared_ptr<const FleetModel> model);

/// Returns the tails that were added or reinstated.
std::vector<std::string> offer_tails(Draft& draft, std::span<const std::string> tails,
                                     bool reinstate, const Field& field);

/// Refuses a group with a tail that the fleet lacks.
void check_group_members(const FleetRecord& fleet);

void offer_retirement(Draft& draft, const std::string& tail, const Field& field);

/// Whether the fleet has any flight, inspection or repair.
bool has_measurements(const JournalReader& journal, FleetId fleet);

}  // namespace fleettwin
