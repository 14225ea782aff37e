#pragma once

#include <map>
#include <string_view>

namespace fleettwin {

/// Holds fleet.toml, which the build embeds.
const std::map<std::string_view, std::string_view>& school_files();

}  // namespace fleettwin
