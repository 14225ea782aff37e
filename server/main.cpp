#include <fmt/core.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <charconv>
#include <csignal>
#include <cstdio>
#include <thread>

#include "server/http/http_server.h"
#include "server/rpc/grpc_server.h"
#include "server/twin/hangar.h"

namespace fleettwin {
namespace {

struct Settings {
  std::string data = "data";
  std::string listen = "127.0.0.1:7461";
  std::string http = "127.0.0.1:7462";
  std::vector<std::string> origins;
  std::vector<std::string> names;
  HangarOptions hangar{std::max(1U, std::thread::hardware_concurrency())};
  std::string log_level = "info";
};

struct Address {
  std::string host;
  int port = 0;

  Address(std::string_view text, std::string_view flag) {
    const std::size_t colon = text.rfind(':');
    const std::string_view digits = text.substr(colon + 1);
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), port);
    if (colon == std::string_view::npos || colon == 0 || error != std::errc() ||
        end != digits.end() || port < 0 || port > UINT16_MAX) {
      throw std::runtime_error(fmt::format("{} must be HOST:PORT, not \"{}\"", flag, text));
    }
    host = text.substr(0, colon);
  }

  bool is_loopback() const {
    return host.starts_with("127.") || host == "localhost" || host == "[::1]";
  }

  std::string bare_host() const {
    return host.starts_with('[') ? host.substr(1, host.size() - 2) : host;
  }
};

void serve(const Settings& settings) {
  keep_freed_memory(settings.hangar.threads);
  // Blocked before any thread starts, so that only sigwait sees them.
  sigset_t stop_signals;
  sigemptyset(&stop_signals);
  sigaddset(&stop_signals, SIGTERM);
  sigaddset(&stop_signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &stop_signals, nullptr);
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));

  const Address grpc_address(settings.listen, "--listen");
  const Address http_address(settings.http, "--http");
  if (!grpc_address.is_loopback() || !http_address.is_loopback()) {
    spdlog::warn("listening beyond loopback, with no encryption and no access control");
  }

  Metrics metrics;
  Hangar hangar(settings.data, settings.hangar, metrics);
  const GrpcServer grpc(settings.listen, hangar);
  const HttpServer http(
      {http_address.bare_host(), http_address.port, settings.origins, settings.names},
      grpc.channel(), [&] {
        metrics.set_pending_facts(hangar.twins().pending());
        metrics.set_particle_bytes(hangar.workshop().shelf->bytes());
        return metrics.exposition();
      });
  spdlog::info("fleettwin {} is serving {} fleets from {} on {} threads", FLEETTWIN_VERSION,
               hangar.ledger().fleets().size(), settings.data, settings.hangar.threads);
  spdlog::info("the dashboard is at http://{}:{}/", http_address.host, http.port());
  // For scripts, which may have asked for port 0.
  fmt::print("listening grpc={}:{} http={}:{}\n", grpc_address.host, grpc.port(), http_address.host,
             http.port());
  static_cast<void>(std::fflush(stdout));

  int signal = 0;
  sigwait(&stop_signals, &signal);
  spdlog::info("stopping on {}", signal == SIGTERM ? "SIGTERM" : "SIGINT");
  hangar.twins().stop();
}

// "log-level" is also FLEETTWIN_LOG_LEVEL.
std::string variable_of(std::string flag) {
  std::ranges::transform(flag, flag.begin(), [](unsigned char letter) {
    return letter == '-' ? '_' : std::toupper(letter);
  });
  return "FLEETTWIN_" + flag;
}

int run(int argc, char** argv) {
  Settings settings;
  CLI::App app("Keeps a probabilistic twin of every airframe in some fleets.", "fleettwin-server");
  app.option_defaults()->always_capture_default();
  app.set_version_flag("--version", FLEETTWIN_VERSION);
  app.add_option("--data", settings.data, "Folder of the journal and snapshots")->type_name("DIR");
  app.add_option("--listen", settings.listen, "Address for gRPC")->type_name("HOST:PORT");
  app.add_option("--http", settings.http, "Address for the dashboard, JSON and metrics")
      ->type_name("HOST:PORT");
  app.add_option("--allow-origin", settings.origins, "Another site whose pages may call the API")
      ->type_name("URL")
      ->delimiter(',');
  app.add_option("--allow-host", settings.names, "A name by which HTTP clients reach this server")
      ->type_name("NAME")
      ->delimiter(',');
  app.add_option("--threads", settings.hangar.threads, "Threads that compute twins and forecasts")
      ->check(CLI::Range(1, 1024));
  app.add_option("--memory", settings.hangar.memory, "Particles to hold in memory, such as 2GB")
      ->transform(CLI::AsSizeValue(true))
      ->type_name("SIZE");
  app.add_option("--log-level", settings.log_level, "The least severe messages to log")
      ->check(CLI::IsMember({"debug", "info", "warn", "error"}));
  for (CLI::Option* option : app.get_options()) {
    if (option != app.get_help_ptr() && option != app.get_version_ptr()) {
      option->envname(variable_of(option->get_lnames().front()));
    }
  }
  app.footer("Example:\n  fleettwin-server --data /var/lib/fleettwin --listen 127.0.0.1:7461");
  CLI11_PARSE(app, argc, argv);

  spdlog::set_default_logger(spdlog::stderr_color_mt("server"));
  spdlog::set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %^%l%$ %v", spdlog::pattern_time_type::utc);
  spdlog::set_level(spdlog::level::from_str(settings.log_level));
  serve(settings);
  spdlog::info("stopped");
  return 0;
}

}  // namespace
}  // namespace fleettwin

int main(int argc, char** argv) {
  try {
    return fleettwin::run(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "fleettwin-server: " << error.what() << '\n';
    return 1;
  }
}
