#pragma once

#include <span>
#include <vector>

#include "models/loads/cycle.h"

namespace fleettwin {

/// Cycles from an exceedance curve. `levels` rise, and `counts` are positive and fall with the
/// distance from `steady`. Their logarithm is linear between rows.
///
/// The peak and the valley that are passed equally often make a cycle, which is the most damaging
/// pairing. What passes a side's last level stays at it, and a side with no rows stays at `steady`.
std::vector<Cycle> cycles_from_exceedances(std::span<const double> levels,
                                           std::span<const double> counts, double steady);

/// For each of the rising `levels`, the cycles that reach it from below.
std::vector<double> count_crossings(std::span<const Cycle> cycles, std::span<const double> levels);

/// The cycle from the stress on the ground to the furthest that each of so many landings' flights
/// reaches on average. It has a count of one.
Cycle ground_air_ground(std::span<const Cycle> stresses, double ground, double landings);

}  // namespace fleettwin
