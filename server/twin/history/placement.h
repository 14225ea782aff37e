#pragma once

#include <span>
#include <vector>

#include "server/twin/facts/point_fact.h"
#include "server/twin/history/service_history.h"

namespace fleettwin {

/// Whether it is an inspection that reports a crack.
bool finds_crack(const PointFact& fact);

/// Works out where each of a tail's point facts falls in its history, and what is doubtful about
/// that. A record's airframe hours may show flying that the history lacks, which is then added to
/// it. Hours that are too many to believe go at its end, where they can only shorten a life.
/// Returns how many flights those are.
std::uint32_t place_facts(std::span<PointFact> facts, const FleetModel& model,
                          ServiceHistory& history);

/// Puts placed facts in order of service. At one age, readings come first, then inspections and
/// then renewals, unless their dates say otherwise. The order in which they came plays no part.
void sort_by_service(std::vector<PointFact>& facts);

/// A fact's airframe hours that cannot be right, whatever flights may yet arrive: they are fewer
/// than the tail had flown by then, or they disagree with a recorded flight of a tail whose past is
/// stated. Null if they can. The fact must have been placed in that history.
const v1::Doubt* certain_contradiction(const PointFact& fact, const ServiceHistory& history,
                                       std::uint32_t last_recorded, bool has_stated_past);

}  // namespace fleettwin
