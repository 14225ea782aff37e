#pragma once

#include <string>

#include "client/library/client.h"

namespace fleettwin {

/// The paths that the command line gives. A secret itself is never an argument, as any user can
/// read those.
struct CredentialFiles {
  std::string token;
  std::string authorities;
  std::string certificate;
  std::string key;

  /// Without a token's file, the token is FLEETTWIN_TOKEN. Throws if a file cannot be read.
  void read_into(ClientOptions& options) const;
};

}  // namespace fleettwin
