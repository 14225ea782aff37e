#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace fleettwin {

/// Which of two measures a text names, where one is twice the other.
enum class Extent : std::uint8_t {
  kUnsaid,
  /// "2a", "2c" or "tip to tip": the length of a crack that has two tips.
  kTipToTip,
  /// "Total length", which a crack with one tip has too.
  kTotalLength,
  kHalfLength,
  /// Half of a range.
  kAmplitude,
};

/// What a fleet's crack sizes are.
enum class SizeMeaning : std::uint8_t { kUnknown, kHalfLength, kWholeLength };

/// For the heading of a size.
Extent length_extent_in(std::string_view heading);
/// These are for a title or a remark, in which "total", "half" or "2A" alone may be about anything.
bool speaks_of_total_length(std::string_view text);
bool speaks_of_half_length(std::string_view text);
bool speaks_of_amplitude(std::string_view text);
/// For the heading of a load.
Extent load_extent_in(std::string_view heading);

/// The last text in a heading's brackets that says more than an extent, without the extent: "mm"
/// in "Size (mm) (2a)" and in "Size (2a, mm)".
std::string unit_beside_extent(std::string_view heading);

/// The value of a --unit flag: a unit, or one of "halved", "doubled" and "as-is", or both.
struct GivenUnit {
  explicit GivenUnit(std::string_view text);

  std::string unit;
  /// What the word says to multiply by.
  std::optional<double> scale;
};

}  // namespace fleettwin
