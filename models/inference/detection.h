#pragma once

#include <cstdint>
#include <vector>

namespace fleettwin {

/// What an inspection method finds: its probability of detection (POD) against crack size, with
/// the curves of MIL-HDBK-1823A.
struct Detection {
  enum class Curve : std::uint8_t { kLognormal, kLogLogistic, kTable };

  /// With t = ln(size / median) / slope, the first is Φ(t) and the second 1 / (1 + exp(−t)).
  Curve curve = Curve::kLognormal;
  double median = 1;
  double slope = 1;
  /// A table is linear between rows, zero below the first and level beyond the last. Sizes rise,
  /// and probabilities do not fall and end above zero.
  std::vector<double> sizes;
  std::vector<double> probabilities;
  /// Scales the whole curve: even the longest crack is missed if no one looks in the right place.
  double ceiling = 1;
  /// The probability of reporting a crack when none was detected.
  double false_calls = 0;
  /// The error with which it usually measures what it finds. Zero if it does not.
  double sd = 0;
  /// If this is positive, a crack is reported only where it also measures more, which multiplies
  /// the curve by Φ((size − threshold) / sd). Sizes such as ">3" and "<0.5" are then unsized
  /// findings.
  double threshold = 0;

  /// One that detects every crack.
  static Detection certain() {
    return {.curve = Curve::kTable, .sizes = {0, 1e-9}, .probabilities = {1, 1}};
  }

  /// The probability of a report, true or false.
  double found(double size) const;
  /// Its logarithm, that of its complement, and that of a true detection. Where a table makes them
  /// impossible, they are tiny and lead toward the sizes at which they are not.
  double log_found(double size) const;
  double log_missed(double size) const;
  double log_detected(double size) const;

  /// The size at which the curve reaches half its height.
  double typical_size() const;
};

}  // namespace fleettwin
