#include "server/dashboard/assets.h"

#include <fmt/core.h>

namespace fleettwin {

std::optional<Asset> find_asset(std::string_view path) {
  static const std::map<std::string_view, std::string> types{
      {"css", "text/css; charset=utf-8"},
      {"html", "text/html; charset=utf-8"},
      {"js", "text/javascript; charset=utf-8"},
      {"svg", "image/svg+xml"}};
  if (!path.starts_with('/')) {
    return std::nullopt;
  }
  const auto found = dashboard_files().find(path == "/" ? "index.html" : path.substr(1));
  if (found == dashboard_files().end()) {
    return std::nullopt;
  }
  const auto& [name, bytes] = *found;
  return Asset{bytes, types.at(name.substr(name.rfind('.') + 1)),
               fmt::format("\"{:x}\"", std::hash<std::string_view>()(bytes))};
}

}  // namespace fleettwin
