#pragma once

#include <map>
#include <string>
#include <string_view>

namespace fleettwin {

/// By name, the parsers that take any bytes. Each must read them or refuse them in the usual way:
/// any other exception, a crash or a sanitizer's report is a fault.
const std::map<std::string, void (*)(std::string_view)>& fuzz_targets();

}  // namespace fleettwin
