#include "client/cli/options/connection_options.h"

#include <fmt/core.h>

#include <cstdlib>
#include <mutex>

#include "client/importers/table/formats/records.h"
#include "proto/cluster.h"
#include "proto/secrets.h"

namespace fleettwin::cli {
namespace {

std::chrono::milliseconds in_milliseconds(double seconds) {
  return std::chrono::ceil<std::chrono::milliseconds>(std::chrono::duration<double>(seconds));
}

void warn_of_stale_answer() {
  static std::once_flag warned;
  std::call_once(warned, [] {
    fmt::print(stderr,
               "fleettwin: warning: this answer is stale. The server is cut off from its "
               "journal, and may lack flights and findings.\n");
  });
}

}  // namespace

void ConnectionOptions::resolve() {
  const char* secret = secure_getenv("FLEETTWIN_TOKEN");
  client_options.token =
      trimmed(token_file.empty() && secret != nullptr ? secret : read_credential(token_file));
  client_options.authorities = read_credential(authorities_file);
  client_options.certificate = read_credential(certificate_file);
  client_options.key = read_credential(key_file);
  client_options.deadline = in_milliseconds(timeout_seconds);
  // A cluster's journal takes some seconds to elect a leader.
  const bool is_cluster = addresses_in(client_options.server).size() > 1;
  client_options.retry_for = retry_or(std::chrono::seconds(is_cluster ? 30 : 3));
  client_options.on_stale = warn_of_stale_answer;
}

std::chrono::milliseconds ConnectionOptions::retry_or(std::chrono::milliseconds otherwise) const {
  return retry_seconds ? in_milliseconds(*retry_seconds) : otherwise;
}

Client ConnectionOptions::client_retrying_for(std::chrono::milliseconds duration) const {
  ClientOptions options = client_options;
  options.retry_for = duration;
  return Client(options);
}

v1::Fleet ConnectionOptions::get_fleet(const std::string& fleet) const {
  v1::GetFleetRequest request;
  request.set_name(fleet_name(fleet));
  return client().get_fleet(request);
}

v1::FleetDefinition ConnectionOptions::definition_of(const std::string& fleet) const {
  ConnectionOptions quiet = *this;
  quiet.client_options.on_stale = nullptr;
  return quiet.get_fleet(fleet).definition();
}

}  // namespace fleettwin::cli
