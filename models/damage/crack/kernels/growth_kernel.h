#pragma once

// The law da/dN = g(a) Sᵐ separates: a crack goes from a₀ to a₁ under any cycles whose load,
// Σ Sᵐ, equals ∫ da / g(a). These kernels work that integral along a grid, one particle a lane.
// No lane's result depends on its neighbours.

#include <span>

#include "models/damage/crack/laws/growth_grid.h"

namespace fleettwin {

/// The particles' growth laws. In each cell, ln g is the particle's rate and discrepancy plus a sum
/// of the cell's lines, each with the particle's weight for it.
struct GrowthLaws {
  std::span<const GrowthCell> cells;
  /// Cell after cell, with as many for each as there are columns of weights.
  std::span<const CellLine> lines;
  /// Columns, end to end.
  std::span<const double> weights;
  std::span<const double> log10_rate;
  /// The error in ln rate: one column for each knot, end to end. Empty if there is none.
  std::span<const double> discrepancy;
};

/// Grows each ln size under its load. Past the grid's end, ln size goes on at the last rate.
void grow_cracks(const GrowthLaws& laws, std::span<const double> loads,
                 std::span<double> log_sizes);

/// The load that takes each crack from one ln size to another: zero if it is there already.
void loads_to_reach(const GrowthLaws& laws, std::span<const double> from,
                    std::span<const double> to, std::span<double> loads);

/// The same to the upper end of each of the last `ends` cells. `loads` has a column for each.
void loads_to_cell_ends(const GrowthLaws& laws, std::span<const double> from, std::size_t ends,
                        std::span<double> loads);

}  // namespace fleettwin
