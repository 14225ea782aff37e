#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "models/damage/crack/crack_parameters.h"
#include "models/damage/crack/fracture.h"

namespace fleettwin {

/// The part of the particles' state that growth reads.
struct Cracks {
  std::span<const double> log_sizes;
  /// Empty if they cannot fracture.
  std::span<const double> toughnesses;
};

/// Growth and failure while the parameters stay as they are.
class CrackGrowth {
 public:
  /// `parameters` must outlive it.
  CrackGrowth(const CrackOptions& options, const CrackParameters& parameters);

  const GrowthLaw& law() const { return *law_; }

  /// Takes each crack through its own multiple of the interval's load, spread over its own number
  /// of flights. Adds to `hazards` −ln of its probability of no fracture on the way.
  void grow(const Columns& values, const FlightInterval& interval,
            std::span<const double> multiples, std::span<const double> flights,
            std::span<double> log_sizes, std::span<const double> toughnesses,
            std::span<double> hazards) const;

  /// How many of `flight` bring each crack to its critical size, or its hazard to its limit if
  /// limits are given.
  std::vector<double> lives(const Columns& values, const FlightInterval& flight,
                            const Cracks& cracks, std::span<const double> hazard_limits) const;

 private:
  GrowthLaws laws_of(const Columns& values, const Loading& loading) const;

  const CrackParameters* parameters_;
  std::unique_ptr<const GrowthLaw> law_;
  std::optional<Fracture> fracture_;
};

}  // namespace fleettwin
