#include "server/program/settings.h"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <charconv>
#include <cstdlib>
#include <thread>

namespace fleettwin {
namespace {

// "log-level" is also FLEETTWIN_LOG_LEVEL.
std::string variable_of(std::string flag) {
  std::ranges::transform(flag, flag.begin(), [](unsigned char letter) {
    return letter == '-' ? '_' : std::toupper(letter);
  });
  return "FLEETTWIN_" + flag;
}

// CLI11 would let the file override the environment.
class SettingsFile final : public CLI::ConfigBase {
 public:
  std::vector<CLI::ConfigItem> from_config(std::istream& input) const override {
    std::vector<CLI::ConfigItem> keys = ConfigBase::from_config(input);
    std::erase_if(keys, [](const CLI::ConfigItem& item) {
      const char* value = secure_getenv(variable_of(item.name).c_str());
      return value != nullptr && *value != 0;
    });
    return keys;
  }
};

void add_network_options(CLI::App& app, Settings& settings) {
  app.add_option("--listen", settings.listen, "Address for gRPC")->type_name("HOST:PORT");
  app.add_option("--http", settings.http, "Address for the dashboard, JSON and metrics")
      ->type_name("HOST:PORT");
  app.add_option("--allow-origin", settings.origins, "Another site whose pages may call the API")
      ->type_name("URL")
      ->delimiter(',');
  app.add_option("--allow-host", settings.names, "A name by which HTTP clients reach this server")
      ->type_name("NAME")
      ->delimiter(',');
  auto* certificate = app.add_option("--tls-cert", settings.tls.certificate,
                                     "The server's certificate chain, in PEM")
                          ->type_name("FILE");
  auto* key = app.add_option("--tls-key", settings.tls.key, "Its key")->type_name("FILE");
  certificate->needs(key->needs(certificate));
  app.add_option("--tls-client-ca", settings.tls.client_authorities,
                 "Admit only clients with a certificate that these have signed")
      ->type_name("FILE")
      ->needs(certificate);
  app.add_flag(
      "--allow-insecure-network", settings.allows_insecure_network,
      "Listen beyond loopback without TLS or without tokens, or reach NATS there without TLS");
  app.add_option("--max-streams", settings.limits.streams, "Streams that one token may have open")
      ->check(CLI::Range(1, 100'000));
  app.add_option("--max-call-rate", settings.limits.calls_per_second,
                 "Calls that one token may begin in a second")
      ->check(CLI::Range(1, 10'000'000));
}

void add_cluster_options(CLI::App& app, Settings& settings) {
  NatsOptions& cluster = settings.cluster;
  CLI::Option* journal =
      app.add_option("--journal", cluster.servers,
                     "NATS servers whose JetStream holds a journal that servers share")
          ->type_name("nats://HOST:PORT")
          ->delimiter(',')
          ->allow_extra_args(false)
          ->default_str("");
  const auto add = [&](const char* flag, auto& value, const char* help) {
    return app.add_option(flag, value, help)->needs(journal);
  };
  add("--fleets", settings.fleets, "Follow only these. a* is every fleet that begins with a")
      ->type_name("NAME")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->default_str("");
  add("--journal-name", cluster.name, "Begins the names of its streams")->type_name("NAME");
  add("--journal-replicas", cluster.replicas, "Copies that NATS keeps of a new stream")
      ->check(CLI::Range(1, 5));
  add("--journal-credentials", cluster.credentials,
      "Holds a NATS token, USER:PASSWORD, or a user's JWT and seed")
      ->type_name("FILE");
  add("--journal-ca", cluster.authorities, "Who may have signed the NATS servers' certificates")
      ->type_name("FILE");
  auto* certificate = add("--journal-cert", cluster.certificate, "A client certificate for NATS")
                          ->type_name("FILE");
  auto* key = add("--journal-key", cluster.key, "Its key")->type_name("FILE");
  certificate->needs(key->needs(certificate));
}

void add_options(CLI::App& app, Settings& settings) {
  app.add_option("--data", settings.data, "Folder of the journal and snapshots")->type_name("DIR");
  add_network_options(app, settings);
  add_cluster_options(app, settings);
  app.add_option("--threads", settings.threads, "Threads that compute twins and forecasts")
      ->check(CLI::Range(1, 1024));
  app.add_option("--memory", settings.memory, "Particles to hold in memory, such as 2GB")
      ->transform(CLI::AsSizeValue(true))
      ->type_name("SIZE");
  app.add_option("--log-level", settings.log_level, "The least severe messages to log")
      ->check(CLI::IsMember({"debug", "info", "warn", "error"}));
  app.add_option("--log-format", settings.log_format, "json gives one object a line")
      ->check(CLI::IsMember({"text", "json"}));
  for (CLI::Option* option : app.get_options()) {
    if (option != app.get_help_ptr()) {
      option->envname(variable_of(option->get_lnames().front()));
    }
  }
  const char* file = secure_getenv("FLEETTWIN_CONFIG");
  const bool has_file = file != nullptr && *file != 0;
  app.set_config("--config", has_file ? file : "",
                 "A TOML file whose keys are these flags (Env:FLEETTWIN_CONFIG)", has_file);
  app.config_formatter(std::make_shared<SettingsFile>());
  app.allow_config_extras(CLI::config_extras_mode::error);
  app.set_version_flag("--version", FLEETTWIN_VERSION);
}

void add_tasks(CLI::App& app, Settings& settings) {
  const auto add = [&](const char* name, Settings::Task task, const char* help) {
    return app.add_subcommand(name, help)->fallthrough()->callback([&settings, task] {
      settings.task = task;
    });
  };
  using enum Settings::Task;
  add("backup", kBackUp, "Copy the journal to a new file. The server may be running")
      ->add_option("FILE", settings.file)
      ->required();
  add("restore", kRestore, "Make a data folder from a backup")
      ->add_option("FILE", settings.file)
      ->required();
  add("verify", kVerify, "Replay the journal against the snapshots. The server may be running");
  CLI::App* token = add("token", kCreateToken, "Create a token while the server is stopped");
  token->add_option("NAME", settings.token_name)->required();
  token->add_option("--role", settings.token_role, "The first must be an admin")
      ->check(CLI::IsMember({"viewer", "gateway", "inspector", "admin"}));
  token
      ->add_option("--secret-file", settings.file, "Take its secret from this file, and print none")
      ->type_name("FILE");
  add("to-cluster", kMoveToCluster,
      "Move a stopped server's journal into the empty one of --journal");
  add("from-cluster", kMoveFromCluster, "Make a lone server's data folder from --journal");
  add("health", kCheckHealth, "Exit 0 if the server with these settings answers");
  app.require_subcommand(0, 1);
}

}  // namespace

Address::Address(std::string_view text, std::string_view flag) {
  const std::size_t colon = text.rfind(':');
  const std::string_view digits = text.substr(colon + 1);
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), port);
  if (colon == std::string_view::npos || colon == 0 || error != std::errc() ||
      end != digits.end() || port < 0 || port > UINT16_MAX) {
    throw std::runtime_error(fmt::format("{} must be HOST:PORT, not \"{}\"", flag, text));
  }
  host = text.substr(0, colon);
}

bool Address::is_loopback() const {
  in_addr address{};
  return host == "localhost" || host == "[::1]" ||
         (inet_pton(AF_INET, host.c_str(), &address) == 1 && host.starts_with("127."));
}

std::string Address::bare_host() const {
  return host.starts_with('[') ? host.substr(1, host.size() - 2) : host;
}

std::optional<int> read_settings(int argc, char** argv, Settings& settings) {
  settings.threads = std::max(1U, std::thread::hardware_concurrency());
  CLI::App app("Keeps a probabilistic twin of every airframe in some fleets.", "fleettwin-server");
  app.option_defaults()->always_capture_default();
  add_options(app, settings);
  add_tasks(app, settings);
  app.footer(
      "Examples:\n  fleettwin-server --data /var/lib/fleettwin --listen 127.0.0.1:7461\n"
      "  fleettwin-server --data /var/lib/fleettwin backup monday.db");
  try {
    app.parse(argc, argv);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    return app.exit(error);
  }
}

}  // namespace fleettwin
