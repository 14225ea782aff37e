#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>

namespace fleettwin {

/// The checks that a record can fail. The numbers are those of Doubt.Kind in doubt.proto, which
/// says what each means.
enum class Check : std::uint8_t {
  kDead = 1,
  kStuck = 2,
  kClipped = 3,
  kReversed = 4,
  kRescaled = 5,
  kCutShort = 6,
  kNoGroundCycle = 7,
  kDisordered = 8,
  kThinned = 9,
  kMissingValues = 10,
  kImpossibleLoad = 11,
  kSpike = 12,
  kRepeated = 13,
  kHours = 14,
  kDate = 15,
  kAheadOfFlights = 16,
  kBeyondCritical = 17,
  kContradictsFlights = 18,
  kUnplaced = 19,
};

/// A set of checks.
struct Checks {
  constexpr Checks() = default;
  constexpr Checks(std::initializer_list<Check> checks) {
    for (const Check check : checks) {
      add(check);
    }
  }

  constexpr void add(Check check) { bits |= 1U << static_cast<unsigned>(check); }
  void add(Checks more) { bits |= more.bits; }
  bool empty() const { return bits == 0; }
  bool has(Check check) const { return has_any({check}); }
  bool has_any(Checks some) const { return (bits & some.bits) != 0; }
  Checks without(Checks some) const {
    Checks rest;
    rest.bits = bits & ~some.bits;
    return rest;
  }
  bool operator==(const Checks&) const = default;

  std::uint32_t bits = 0;
};

/// A check that a flight has failed.
struct Doubt {
  static constexpr std::size_t kWholeFlight = SIZE_MAX;

  Check check;
  /// Among the fleet's channels.
  std::size_t channel = kWholeFlight;
  /// The measure that failed over its usual value. Zero if the check needs no usual value.
  double ratio = 0;
};

}  // namespace fleettwin
