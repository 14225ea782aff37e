#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/access/access_control.h"
#include "server/access/tls.h"
#include "server/cluster/nats_options.h"

namespace fleettwin {

struct Address {
  /// Throws std::runtime_error, with the flag, if it is not HOST:PORT.
  Address(std::string_view text, std::string_view flag);

  bool is_loopback() const;
  /// Without the brackets of an IPv6 address.
  std::string bare_host() const;

  std::string host;
  int port = 0;
};

/// What flags, the environment and a file have said, in that order of precedence.
struct Settings {
  enum class Task : std::uint8_t {
    kServe,
    kBackUp,
    kRestore,
    kVerify,
    kCreateToken,
    kCheckHealth,
    kMoveToCluster,
    kMoveFromCluster,
  };

  Task task = Task::kServe;
  std::string data = "data";
  std::string listen = "127.0.0.1:7461";
  std::string http = "127.0.0.1:7462";
  std::vector<std::string> origins;
  std::vector<std::string> names;
  TlsFiles tls;
  bool allows_insecure_network = false;
  /// It has no servers if the journal is the data folder's own.
  NatsOptions cluster;
  std::vector<std::string> fleets;
  std::size_t threads = 1;
  std::optional<std::size_t> memory;
  CallLimits limits;
  std::string log_level = "info";
  std::string log_format = "text";

  /// The argument of `backup` or `restore`, or the --secret-file of `token`.
  std::string file;
  std::string token_name;
  std::string token_role = "admin";
};

/// Returns the exit status if there is nothing more to do, as after --help.
std::optional<int> read_settings(int argc, char** argv, Settings& settings);

}  // namespace fleettwin
