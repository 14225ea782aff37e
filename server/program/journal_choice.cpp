#include "server/program/journal_choice.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cctype>
#include <thread>
#include <utility>

#include "server/cluster/nats_journal.h"
#include "server/store/sqlite_journal.h"

namespace fleettwin {
namespace {

// In "nats://a:4222,b:4222", the second has the scheme of the first.
std::string checked_url(std::string url, const std::string& scheme, bool may_be_remote) {
  if (url.find('@') != std::string::npos) {
    throw std::runtime_error(
        "--journal must hold no secret, as the list of processes shows it; use "
        "--journal-credentials");
  }
  if (url.starts_with(scheme)) {
    url.erase(0, scheme.size());
  } else if (url.find("://") != std::string::npos) {
    throw std::runtime_error(fmt::format("every server of --journal must begin with {}", scheme));
  }
  if (!Address(url, "each server of --journal").is_loopback() && !may_be_remote) {
    throw std::runtime_error(
        "to reach NATS beyond loopback, this server needs TLS (tls:// or --journal-ca), or else "
        "--allow-insecure-network");
  }
  return scheme + url;
}

}  // namespace

NatsOptions checked_cluster(const Settings& settings) {
  NatsOptions cluster = settings.cluster;
  const std::string first = cluster.servers.empty() ? "" : cluster.servers.front();
  const std::string scheme = first.starts_with("tls://") ? "tls://" : "nats://";
  if (!first.starts_with(scheme)) {
    throw std::runtime_error("--journal must be like nats://HOST:PORT,HOST:PORT");
  }
  const bool may_be_remote = cluster.has_tls() || settings.allows_insecure_network;
  for (std::string& server : cluster.servers) {
    server = checked_url(server, scheme, may_be_remote);
  }
  const auto fits = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '-'; };
  if (cluster.name.empty() || cluster.name.size() > 64 ||
      !std::ranges::all_of(cluster.name, fits)) {
    throw std::runtime_error("--journal-name must be 1 to 64 letters, digits and hyphens");
  }
  return cluster;
}

void retry_while_unreachable(const Settings& settings, const std::function<void()>& work) {
  std::optional<std::chrono::steady_clock::time_point> deadline;
  for (std::string reason;; std::this_thread::sleep_for(std::chrono::milliseconds(250))) {
    try {
      work();
      return;
    } catch (const JournalUnreachable& error) {
      const auto now = std::chrono::steady_clock::now();
      deadline = deadline.value_or(now + std::chrono::seconds(30));
      if (settings.task != Settings::Task::kServe && now > deadline) {
        throw;
      }
      if (std::exchange(reason, error.what()) != error.what()) {
        spdlog::warn("waiting for the journal: {}", reason);
      }
    }
  }
}

std::unique_ptr<Journal> open_journal(const Settings& settings, const DataDirectory& directory) {
  if (settings.cluster.servers.empty()) {
    if (DataDirectory::facts_in(settings.data) == directory.replica()) {
      throw std::runtime_error(
          fmt::format("{} belongs to a cluster; give --journal, or leave it with `fleettwin-server "
                      "from-cluster`",
                      settings.data));
    }
    return std::make_unique<SqliteJournal>(directory.journal());
  }
  if (std::filesystem::exists(directory.journal())) {
    throw std::runtime_error(
        fmt::format("{} has a journal of its own; move it with `fleettwin-server to-cluster`, or "
                    "give another --data",
                    settings.data));
  }
  std::unique_ptr<NatsJournal> journal;
  retry_while_unreachable(settings, [&] {
    if (!journal) {
      journal = std::make_unique<NatsJournal>(directory.replica(), checked_cluster(settings),
                                              settings.fleets);
    }
    if (settings.task == Settings::Task::kServe) {
      journal->join();
    } else {
      journal->catch_up("");
    }
  });
  return journal;
}

}  // namespace fleettwin
