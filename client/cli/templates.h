#pragma once

#include <map>
#include <string>
#include <string_view>

namespace fleettwin {

/// By name. The build writes it from client/cli/templates.
const std::map<std::string_view, std::string_view>& template_files();

/// A commented definition with one control point of that model, in SI or US units.
std::string definition_template(const std::string& model, const std::string& name, bool is_us);

}  // namespace fleettwin
