#pragma once

#include <optional>
#include <string_view>

#include "client/importers/table/file_options.h"

namespace fleettwin {

/// The finite number that `text` is with this decimal mark, if it is one. Thousands may be set off
/// by the other mark, by spaces or by apostrophes.
std::optional<double> read_number(std::string_view text, DecimalMark mark);

/// The only mark with which `text` is a number, if it is one with only one.
DecimalMark mark_shown_by(std::string_view text);

/// With either mark.
bool is_number(std::string_view text);

/// The hours in "2:30", "2:30:15" or "2:30:15.5".
std::optional<double> read_clock_hours(std::string_view text);

/// Rounds to 15 digits, so that 0.1 in is the very same fact as 2.54 mm.
double without_rounding_noise(double value);

}  // namespace fleettwin
