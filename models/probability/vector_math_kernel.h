#pragma once

#include <span>

namespace fleettwin {

/// Replaces each value by its exponential. Arguments above 700 count as 700.
void exponentiate(std::span<double> values);

/// Replaces each value, which must be positive and finite, by its natural logarithm.
void take_logarithms(std::span<double> values);

/// Turns pairs of uniform variates on (0, 1) into pairs of standard normal ones, in place.
void box_muller(std::span<double> first, std::span<double> second);

}  // namespace fleettwin
