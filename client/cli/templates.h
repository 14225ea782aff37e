#pragma once

#include <map>
#include <string_view>

namespace fleettwin {

/// The files of client/cli/templates by name, which the build embeds.
const std::map<std::string_view, std::string_view>& template_files();

}  // namespace fleettwin
