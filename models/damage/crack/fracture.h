#pragma once

#include <span>
#include <vector>

#include "models/damage/crack/crack_options.h"
#include "models/damage/crack/kernels/growth_kernel.h"
#include "models/damage/crack/peak_hazard.h"
#include "models/loads/usage.h"

namespace fleettwin {

/// Some cracks that grow steadily, flight after flight.
struct SteadyGrowth {
  GrowthLaws laws;
  /// Each particle's load in one flight.
  std::span<const double> loads;
  std::span<const double> log_sizes;
  std::span<const double> toughnesses;
  /// Read only if the definition gives no peak stress.
  Peaks peaks;
};

/// Failure when a flight's largest stress exceeds the residual strength, toughness / (K/σ). The
/// flights' peaks are never drawn: their hazard is integrated along each crack's growth, with the
/// strength linear in time over each cell.
class Fracture {
 public:
  Fracture(const CrackOptions& options, std::span<const GrowthCell> cells);

  /// Whether a cell is narrow enough for this.
  static bool suits(const CrackOptions& options, double largest_size, double low, double high);

  /// −ln of each crack's probability of surviving its number of flights.
  std::vector<double> hazards(const SteadyGrowth& growth, std::span<const double> flights) const;
  /// Shortens each life to the flights in which the crack's hazard adds up to its hazard limit. If
  /// hazard limits are standard exponential variates, these are the flights to fracture.
  void shorten(const SteadyGrowth& growth, std::span<const double> hazard_limits,
               std::span<double> lives) const;

 private:
  /// Follows each crack until its flights or its hazard limit run out, and overwrites both with
  /// what it has used of them.
  void integrate(const SteadyGrowth& growth, std::span<double> flights,
                 std::span<double> hazard_limits) const;
  double strength_at(double x) const;

  bool fits_peaks_;
  /// Of the standard Gumbel distribution, if peaks are fitted.
  PeakHazard hazard_;
  /// The cells' ends in x, and the residual strength there for a unit toughness.
  std::vector<double> ends_;
  std::vector<double> unit_strengths_;
};

}  // namespace fleettwin
