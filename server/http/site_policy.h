#pragma once

#include <httplib.h>

#include <string>
#include <vector>

namespace fleettwin {

/// Keeps other sites' pages from using the server through a visitor's browser.
class SitePolicy {
 public:
  /// `origins` are like "https://ops.example.org", and `hosts` are bare names. Throws
  /// std::runtime_error for any that is not.
  SitePolicy(std::vector<std::string> origins, std::vector<std::string> hosts);

  /// Throws an Error if the request must be refused.
  void check(const httplib::Request& request) const;
  bool shares_with(const std::string& origin) const;

 private:
  std::vector<std::string> origins_;
  std::vector<std::string> hosts_;
};

}  // namespace fleettwin
