#pragma once

#include <string_view>

#include "fleettwin/v1/inspection.pb.h"

namespace fleettwin {

/// The finding that an inspector's words give, such as "NDD" or "No relevant indications noted".
/// Unspecified for words that leave room for a crack or for no inspection, such as "N/A", "pass",
/// "no change" and "no rejectable indications".
v1::UnsizedFinding finding_named_by(std::string_view text);

/// Whether a remark beside "nothing found" tells of a crack, or of an inspection that was not made.
bool contradicts_nothing_found(std::string_view remark);

}  // namespace fleettwin
