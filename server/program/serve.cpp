#include "server/program/serve.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <future>

#include "server/http/http_server.h"
#include "server/program/journal_choice.h"
#include "server/rpc/grpc_server.h"
#include "server/rpc/journal_sync.h"
#include "server/twin/engine.h"
#include "server/twin/screening/data_quality.h"
#include "server/twin/state/allocator.h"

namespace fleettwin {
namespace {

// Before any thread starts, so that only sigwait sees them.
sigset_t block_stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

// For the steps before a cluster's server listens: it takes no call until it has caught up, so that
// clients use another. That may take long, and is safe to abandon.
void run_or_exit_on_signal(const sigset_t& stop_signals, const std::function<void()>& work) {
  std::future<void> done = std::async(std::launch::async, work);
  const timespec at_once{};
  while (done.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
    if (sigtimedwait(&stop_signals, nullptr, &at_once) > 0) {
      spdlog::info("stopped before it was ready");
      std::_Exit(0);
    }
  }
  done.get();
}

// A failure is not reported here, but to the callers who ask about that fleet.
void await_twins(TwinEngine& engine) {
  for (const FleetRecord& fleet : engine.catalog().fleets()) {
    engine.updaters().wait_for(fleet.id, fleet.sequence, std::chrono::days(1));
  }
}

// The usual soft limit of 1,024 is fewer than the streams that are allowed.
void allow_many_files() {
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
}

void check_exposure(const Settings& settings, bool has_tls, bool has_tokens) {
  if (has_tls && has_tokens) {
    return;
  }
  const std::string lacking =
      fmt::format("{}{}{}", has_tls ? "" : "TLS (--tls-cert and --tls-key)",
                  has_tls || has_tokens ? "" : " and ",
                  has_tokens ? "" : "a token (`fleettwin-server token NAME`)");
  if (!settings.allows_insecure_network) {
    throw std::runtime_error(fmt::format(
        "to listen beyond loopback, this server needs {}, or else --allow-insecure-network",
        lacking));
  }
  spdlog::warn("listening beyond loopback, but lacking {}", lacking);
}

std::string measure(const Settings& settings, TwinEngine& engine, Metrics& metrics,
                    const Caller& caller) {
  using enum Metrics::Level;
  std::error_code error;
  const auto space = std::filesystem::space(settings.data, error);
  metrics.set(kFreeDiskBytes, error ? 0 : static_cast<double>(space.available));
  metrics.set(kPendingFacts, static_cast<double>(engine.updaters().pending()));
  metrics.set(kParticleBytes, static_cast<double>(engine.context().cache->bytes()));
  metrics.measure_process();
  std::vector<Metrics::Gauge> of_fleets;
  for (const FleetRecord& fleet : engine.catalog().fleets()) {
    if (const auto state = engine.updaters().latest(fleet.id);
        state && caller.may_use(fleet.name())) {
      add_quality_gauges(*state, of_fleets);
    }
  }
  return metrics.exposition(of_fleets);
}

}  // namespace

void serve(const Settings& settings) {
  tune_allocator(settings.threads);
  allow_many_files();
  const sigset_t stop_signals = block_stop_signals();

  const Address grpc_address(settings.listen, "--listen");
  const Address http_address(settings.http, "--http");
  const auto tls = settings.tls.certificate.empty() ? nullptr : std::make_unique<Tls>(settings.tls);
  Metrics metrics;
  metrics.set(Metrics::Level::kCertificateExpiry, tls ? tls->expiry() : 0);
  const DataDirectory directory(settings.data);
  std::unique_ptr<Journal> journal;
  run_or_exit_on_signal(stop_signals, [&] { journal = open_journal(settings, directory); });
  TwinEngine engine(*journal, directory.snapshots(), {settings.threads, settings.memory}, metrics);
  TokenStore tokens(*journal);
  if (!grpc_address.is_loopback() || !http_address.is_loopback()) {
    check_exposure(settings, tls != nullptr, tokens.is_in_use());
  }
  if (journal->is_shared()) {
    run_or_exit_on_signal(stop_signals, [&] { await_twins(engine); });
  }
  AccessControl access(tokens, settings.limits, metrics);
  JournalSync journal_sync(*journal, engine.writer(), access, metrics);
  const GrpcServer grpc({settings.listen, tls.get(), grpc_address.is_loopback()}, engine, access,
                        journal_sync);
  const HttpServer http(
      {http_address.bare_host(), http_address.port, settings.origins, settings.names, tls.get()},
      grpc.channel(), access,
      [&](const Caller& caller) { return measure(settings, engine, metrics, caller); });

  spdlog::info("fleettwin {} is serving {} fleets from {} on {} threads, {}", FLEETTWIN_VERSION,
               engine.catalog().fleets().size(),
               journal->is_shared() ? "a shared journal" : settings.data, settings.threads,
               tokens.is_in_use() ? "to holders of tokens" : "to anyone who can connect");
  spdlog::info("the dashboard is at {}://{}:{}/", tls ? "https" : "http", http_address.host,
               http.port());
  // For scripts, which may have asked for port 0.
  fmt::print("listening grpc={}:{} http={}:{}\n", grpc_address.host, grpc.port(), http_address.host,
             http.port());
  static_cast<void>(std::fflush(stdout));

  int signal = 0;
  sigwait(&stop_signals, &signal);
  spdlog::info("stopping on {}", signal == SIGTERM ? "SIGTERM" : "SIGINT");
  engine.updaters().stop();
}

}  // namespace fleettwin
