#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "models/damage/crack/crack_model.h"

namespace fleettwin {

/// One particle's crack, grown cycle by cycle straight from the law as crack_model.h states it.
/// It shares no arithmetic with the fast path.
class ScalarCrack {
 public:
  /// Where a cycle takes its rate from: the size at its start, or the size halfway through it.
  /// The second integrates the law. The first lags it, visibly so in the last flights of a life.
  enum class Rule : std::uint8_t { kPlain, kMidpoint };

  /// Takes its parameters from one row of the model's parameter columns.
  ScalarCrack(const CrackOptions& options, const Columns& parameters, std::size_t row,
              Rule rule = Rule::kPlain);

  /// `noise` scales the flight's growth. A failed crack stays at its critical size.
  void fly(std::span<const Cycle> flight, double noise = 1);

  double size() const { return size_; }
  bool has_failed() const { return size_ >= critical_size_; }

 private:
  double growth_per_cycle(double stress, double size) const;

  const CrackOptions* options_;
  Rule rule_;
  double size_;
  double critical_size_;
  double coefficient_;
  double exponent_;
  double gamma_;
  std::vector<double> discrepancy_;
  double first_knot_;
  double last_knot_;
};

}  // namespace fleettwin
