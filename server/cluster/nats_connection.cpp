#include "server/cluster/nats_connection.h"

#include <absl/strings/ascii.h>
#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "proto/secrets.h"
#include "server/store/store_error.h"

namespace fleettwin {
namespace {

constexpr std::int64_t kWriteMilliseconds = 2000;
constexpr std::int64_t kPingMilliseconds = 1000;
constexpr int kMostUnansweredPings = 4;

void set_credentials(natsOptions* options, const std::string& file) {
  const std::string text(absl::StripAsciiWhitespace(read_credential(file)));
  const std::size_t colon = text.find(':');
  if (text.find('\r') != std::string::npos) {
    throw StoreError(file + " has Windows line ends, which libnats cannot read");
  }
  if (text.find("BEGIN NATS USER JWT") != std::string::npos) {
    require(natsOptions_SetUserCredentialsFromFiles(options, file.c_str(), nullptr), file);
  } else if (colon != std::string::npos) {
    require(natsOptions_SetUserInfo(options, text.substr(0, colon).c_str(), &text[colon + 1]),
            file);
  } else {
    require(natsOptions_SetToken(options, text.c_str()), file);
  }
}

void set_tls(natsOptions* options, const NatsOptions& given) {
  require(natsOptions_SetSecure(options, true), "TLS");
  if (!given.authorities.empty()) {
    require(natsOptions_LoadCATrustedCertificates(options, given.authorities.c_str()),
            given.authorities);
  }
  if (!given.certificate.empty()) {
    require(
        natsOptions_LoadCertificatesChain(options, given.certificate.c_str(), given.key.c_str()),
        given.certificate);
  }
}

}  // namespace

// libnats writes "(file.c:12): reason".
std::string reason_of(natsStatus status) {
  natsStatus last = NATS_OK;
  const char* detail = nats_GetLastError(&last);
  const std::string_view text = detail != nullptr && last == status ? detail : "";
  const std::size_t colon = text.find("): ");
  return colon == std::string_view::npos ? natsStatus_GetText(status)
                                         : std::string(text.substr(colon + 3));
}

void require(natsStatus status, std::string_view what) {
  if (status != NATS_OK) {
    throw StoreError(fmt::format("cannot use {}: {}", what, reason_of(status)));
  }
}

NatsConnection connect_to_nats(const NatsOptions& given) {
  natsOptions* options = nullptr;
  require(natsOptions_Create(&options), "libnats");
  const Owned<natsOptions, natsOptions_Destroy> owned(options);
  std::vector<const char*> servers(given.servers.size());
  std::ranges::transform(given.servers, servers.begin(), &std::string::c_str);
  require(natsOptions_SetServers(options, servers.data(), static_cast<int>(servers.size())),
          "--journal");
  natsOptions_SetIgnoreDiscoveredServers(options, true);
  natsOptions_SetName(options, "fleettwin-server");
  natsOptions_SetMaxReconnect(options, -1);
  natsOptions_SetReconnectWait(options, 250);
  natsOptions_SetPingInterval(options, kPingMilliseconds);
  natsOptions_SetMaxPingsOut(options, kMostUnansweredPings);
  natsOptions_SetWriteDeadline(options, kWriteMilliseconds);
  natsOptions_SetFailRequestsOnDisconnect(options, true);
  natsOptions_SetSendAsap(options, true);
  natsOptions_SetNoEcho(options, true);
  // The default handler prints. Each of these errors also fails a call.
  natsOptions_SetErrorHandler(
      options, [](natsConnection*, natsSubscription*, natsStatus, void*) {}, nullptr);
  if (!given.credentials.empty()) {
    set_credentials(options, given.credentials);
  }
  if (given.has_tls()) {
    set_tls(options, given);
  }

  natsConnection* connection = nullptr;
  const natsStatus status = natsConnection_Connect(&connection, options);
  if (status == NATS_OK) {
    return NatsConnection(connection);
  }
  const std::string failure = fmt::format("cannot connect to NATS at {}: {}",
                                          fmt::join(given.servers, ", "), reason_of(status));
  if (status == NATS_NO_SERVER || status == NATS_TIMEOUT || status == NATS_IO_ERROR ||
      status == NATS_SYS_ERROR || status == NATS_CONNECTION_CLOSED) {
    throw JournalUnreachable(failure);
  }
  throw StoreError(failure +
                   (status == NATS_CONNECTION_AUTH_FAILED ? "; check --journal-credentials" : ""));
}

}  // namespace fleettwin
