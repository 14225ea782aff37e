#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace fleettwin {

enum class UnitSystem : std::uint8_t { kSi, kUs };

/// What a column holds.
enum class Quantity : std::uint8_t {
  kText,
  kDate,
  /// Of flights or cycles.
  kCount,
  kRatio,
  kLength,
  kPerLength,
  kRootLength,
  kGrowthRate,
  kStress,
  kIntensity,
  kDuration,
  /// A load channel that need not be a stress. It is converted only if it is one.
  kLoad,
  /// In whatever unit the definition uses, such as a sensor's.
  kOwn,
};

/// What a value in `unit` must be multiplied by to be in the system's own, if that is a unit of the
/// quantity.
std::optional<double> conversion(std::string_view unit, Quantity quantity, UnitSystem system);

/// Whether it is a unit of anything that has a dimension.
bool is_unit(std::string_view word);

/// The quantity's unit in the system, such as "mm". Empty if it has none.
std::string_view unit_of(Quantity quantity, UnitSystem system);

/// The quantity's units, with commas between them.
std::string units_of(Quantity quantity);

}  // namespace fleettwin
