#pragma once

namespace fleettwin {

/// Where a part has no stated end, a reading this far past failure is a slip of the unit.
inline constexpr double kLargestMultipleOfCritical = 10;

}  // namespace fleettwin
