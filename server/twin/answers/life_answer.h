#pragma once

#include <vector>

#include "server/twin/answers/life_question.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

v1::RemainingLife answer_life(const FleetState& fleet, const TailTwin& twin,
                              const LifeQuestion& question, const Interrupt& interrupt);

/// The lives of some tails, most urgent first.
std::vector<v1::RemainingLife> rank_lives(const FleetState& fleet,
                                          std::span<const TailTwin* const> tails,
                                          const LifeQuestion& question, WorkerPool& pool,
                                          const Interrupt& interrupt);

}  // namespace fleettwin
