#pragma once

// A fleet's definition, without its tails. Each new one corrects the last.

#include "server/twin/facts/write_batch.h"

namespace fleettwin {

/// Returns whether the definition differs from the fleet's. Throws an Error if it would give stored
/// facts another meaning, or none.
bool offer_definition(WriteBatch& batch, std::shared_ptr<const FleetModel> model);

}  // namespace fleettwin
