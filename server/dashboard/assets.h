#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace fleettwin {

struct Asset {
  std::string_view bytes;
  std::string type;
  /// Changes with the bytes, as an ETag must.
  std::string tag;
};

/// The dashboard's file at a URL's path.
std::optional<Asset> find_asset(std::string_view path);

/// By name. The build writes it from server/dashboard/web and Debian's Chart.js.
const std::map<std::string_view, std::string_view>& dashboard_files();

}  // namespace fleettwin
