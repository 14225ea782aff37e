#pragma once

#include <span>

namespace fleettwin {

/// A probability that was estimated by sampling.
struct Probability {
  double value = 0;
  /// The standard error.
  double error = 0;
  /// The sampling did not resolve it, and `value` is an upper bound.
  bool is_bound = false;

  /// What to plan by.
  double upper() const { return value + 2 * error; }

  /// That it does not happen. It is a bound if this is too near to one to tell.
  Probability complement() const;

  /// That at least one of some independent events happens. It is a bound if bounds make up more
  /// than a tenth of it. Smaller ones count in full, and as errors too.
  static Probability any_of(std::span<const Probability> events);
};

}  // namespace fleettwin
