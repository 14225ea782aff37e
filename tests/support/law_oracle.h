#pragma once

#include <span>

#include "models/damage/crack/crack_options.h"
#include "models/loads/cycle.h"

namespace fleettwin {

/// One crack under any law of cycles, with or without retardation, grown a cycle at a time as
/// crack_options.h states it. It has no discrepancy, and shares no arithmetic with the fast path.
class LawOracle {
 public:
  /// `options` must outlive it.
  LawOracle(const CrackOptions& options, double size, double log10_rate, double exponent);

  /// Returns the share of the flight's cycles that the crack came through.
  double fly(std::span<const Cycle> flight);

  double size() const { return size_; }

 private:
  double rate(const Cycle& cycle) const;

  const CrackOptions* options_;
  double size_;
  double coefficient_;
  double exponent_;
  /// Where the furthest plastic zone ends, as a crack size.
  double zone_end_ = 0;
};

}  // namespace fleettwin
