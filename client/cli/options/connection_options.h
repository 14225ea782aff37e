#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "client/library/client.h"

namespace fleettwin::cli {

/// The options that all commands share: how to reach the server.
struct ConnectionOptions {
  /// Paths. A secret itself is never an argument, as any user of the machine can read those.
  std::string token_file;
  std::string authorities_file;
  std::string certificate_file;
  std::string key_file;
  double timeout_seconds = 600;
  std::optional<double> retry_seconds;
  /// Holds --server and --tls after parsing, and the rest after resolve().
  ClientOptions client_options;

  /// Reads the credentials, and fills in the defaults. Throws if a file cannot be read.
  void resolve();
  /// --retry, if it was given.
  std::chrono::milliseconds retry_or(std::chrono::milliseconds otherwise) const;
  /// How long an import or a watch that has begun retries a server that has gone.
  std::chrono::milliseconds resume_for() const { return retry_or(std::chrono::minutes(1)); }

  Client client() const { return Client(client_options); }
  Client client_retrying_for(std::chrono::milliseconds duration) const;
  /// For use once the server is known to be there: it waits out a restart.
  Client resuming_client() const { return client_retrying_for(resume_for()); }

  v1::Fleet get_fleet(const std::string& fleet) const;
  /// To read a file by. It does not warn of a stale answer, as the command's own request will.
  v1::FleetDefinition definition_of(const std::string& fleet) const;
};

}  // namespace fleettwin::cli
