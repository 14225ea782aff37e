#pragma once

#include <cstdint>
#include <string_view>
#include <utility>

namespace fleettwin {

/// How the true value relates to a number. "≤" counts as "<", as a measurement is continuous.
enum class Bound : std::uint8_t { kNone, kLessThan, kGreaterThan };

/// The bound, if the whole text is a sign or words for one, such as "≥", "GT" or "at least".
Bound bound_named_by(std::string_view text);

/// Whether such words often mean something else: "LE" is also a leading edge.
bool is_ambiguous_bound(std::string_view text);

/// The bound that starts or ends a text such as "< 0.5 mm" or "3 or more", and the rest of it.
std::pair<Bound, std::string_view> split_bound(std::string_view text);

}  // namespace fleettwin
