#include "server/http/site_policy.h"

#include <absl/strings/ascii.h>
#include <arpa/inet.h>
#include <fmt/core.h>

#include <algorithm>

#include "proto/error.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

// HOST or HOST:PORT of an origin, or nothing if it is malformed.
std::string authority_of(const std::string& origin) {
  for (const std::string_view scheme : {"http://", "https://"}) {
    if (origin.starts_with(scheme) &&
        origin.find_first_of("/*@ ", scheme.size()) == std::string::npos) {
      return origin.substr(scheme.size());
    }
  }
  return "";
}

std::string name_in(const std::string& authority) {
  return authority.starts_with('[') ? authority.substr(1, authority.find(']') - 1)
                                    : authority.substr(0, authority.find(':'));
}

bool is_address(const std::string& name) {
  in6_addr address{};
  return inet_pton(AF_INET, name.c_str(), &address) == 1 ||
         inet_pton(AF_INET6, name.c_str(), &address) == 1;
}

}  // namespace

SitePolicy::SitePolicy(std::vector<std::string> origins, std::vector<std::string> hosts)
    : origins_(std::move(origins)), hosts_(std::move(hosts)) {
  for (std::string& origin : origins_) {
    absl::AsciiStrToLower(&origin);
    origin.resize(origin.size() - (origin.ends_with('/') ? 1 : 0));
    if (authority_of(origin).empty()) {
      throw std::runtime_error(
          fmt::format("--allow-origin must name one site, as https://ops.example.org does, not {}",
                      quote(origin)));
    }
  }
  for (std::string& host : hosts_) {
    absl::AsciiStrToLower(&host);
    if (host.empty() || host.find_first_of("/:* ") != std::string::npos) {
      throw std::runtime_error(
          fmt::format("--allow-host must be a name with no port, not {}", quote(host)));
    }
  }
  hosts_.emplace_back("localhost");
}

void SitePolicy::check(const httplib::Request& request) const {
  // DNS rebinding: any site can point a name of its own at this server, and so pass the same-origin
  // check. An IP address cannot be rebound.
  const std::string host = absl::AsciiStrToLower(request.get_header_value("Host"));
  if (const std::string name = name_in(host);
      !host.empty() && !is_address(name) && std::ranges::count(hosts_, name) == 0) {
    throw Error(
        Code::kPermissionDenied,
        fmt::format("this server does not go by the name {}; see its --allow-host", quote(name)));
  }
  if (const std::string origin = request.get_header_value("Origin"); origin.empty()) {
    // Images and scripts are fetched with no origin. A link from another site may be followed.
    if (request.get_header_value("Sec-Fetch-Site").ends_with("-site") &&
        request.get_header_value("Sec-Fetch-Mode") != "navigate") {
      throw Error(Code::kPermissionDenied, "other sites' pages may not embed this");
    }
  } else if (!shares_with(origin) && (host.empty() || authority_of(origin) != host)) {
    throw Error(
        Code::kPermissionDenied,
        fmt::format("pages of {} may not use this server; see its --allow-origin", quote(origin)));
  }
}

bool SitePolicy::shares_with(const std::string& origin) const {
  return std::ranges::count(origins_, origin) > 0;
}

}  // namespace fleettwin
