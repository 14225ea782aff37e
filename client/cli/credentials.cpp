#include "client/cli/credentials.h"

#include <cstdlib>

#include "client/importers/table/records.h"
#include "proto/secrets.h"

namespace fleettwin {

void CredentialFiles::read_into(ClientOptions& options) const {
  const char* secret = secure_getenv("FLEETTWIN_TOKEN");
  options.token = trimmed(token.empty() && secret != nullptr ? secret : read_credential(token));
  options.authorities = read_credential(authorities);
  options.certificate = read_credential(certificate);
  options.key = read_credential(key);
}

}  // namespace fleettwin
