#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <spdlog/spdlog.h>
#include <sys/stat.h>

#include <csignal>

#include "proto/secrets.h"
#include "proto/suggestion.h"
#include "server/cluster/move.h"
#include "server/cluster/replica.h"
#include "server/http/http_server.h"
#include "server/program/journal_choice.h"
#include "server/program/serve.h"
#include "server/store/backup.h"
#include "server/store/data_directory.h"
#include "server/store/fact_table.h"
#include "server/telemetry/logging.h"
#include "server/twin/verification.h"

namespace fleettwin {
namespace {

void note_missing_fleets(const Settings& settings) {
  if (const auto facts = DataDirectory::facts_in(settings.data);
      facts.filename() == DataDirectory::kReplica) {
    for (const std::string& fleet : fleets_missing_from(facts)) {
      fmt::print("That leaves out fleet {}, of which this server has no copy.\n", quote(fleet));
    }
  }
}

void print_verification(const Settings& settings) {
  spdlog::set_level(spdlog::level::err);  // A replay meets every old surprise again.
  const std::filesystem::path facts = DataDirectory::facts_in(settings.data);
  const std::filesystem::path snapshots =
      std::filesystem::path(settings.data) / DataDirectory::kSnapshots;
  const FactTable journal(facts, Database::Access::kRead);
  check_integrity(facts);
  const Verification result = verify(journal, snapshots, settings.threads);
  fmt::print("The journal is whole: {} facts of {} tails were replayed.\n", result.facts,
             result.tails);
  note_missing_fleets(settings);
  for (const std::string& fault : result.snapshot_faults) {
    fmt::print("{}\n", fault);
  }
  if (!result.snapshot_faults.empty()) {
    throw std::runtime_error(
        fmt::format("the snapshots are wrong; stop the server and delete {}*, and it rebuilds them",
                    snapshots.string()));
  }
  fmt::print("The {} snapshots in use agree with it.\n", result.snapshots);
}

void print_new_token(const Settings& settings) {
  const DataDirectory directory(settings.data);
  v1::Role role = v1::ROLE_UNSPECIFIED;
  v1::Role_Parse(absl::AsciiStrToUpper(settings.token_role), &role);
  v1::CreateTokenRequest request;
  request.mutable_token()->set_name(settings.token_name);
  request.mutable_token()->set_role(role);
  request.set_secret(settings.file.empty()
                         ? new_secret()
                         : std::string(absl::StripAsciiWhitespace(read_credential(settings.file))));
  const std::unique_ptr<Journal> journal = open_journal(settings, directory);
  retry_while_unreachable(settings, [&] { TokenStore(*journal).create(request, kConsole); });
  if (settings.file.empty()) {
    fmt::print("{}\n", request.secret());
  }
}

void move_journal(const Settings& settings) {
  const NatsOptions cluster = checked_cluster(settings);
  const DataDirectory directory(settings.data);
  const bool moves_in = settings.task == Settings::Task::kMoveToCluster;
  Moved moved;
  retry_while_unreachable(settings, [&] {
    moved = (moves_in ? move_to_cluster : move_from_cluster)(directory, cluster);
  });
  const std::string amount = fmt::format("{} facts of {} fleet{}", moved.facts, moved.fleets,
                                         moved.fleets == 1 ? "" : "s");
  if (moves_in) {
    fmt::print("{}\nStart this server with --journal. Its old journal is {} in {}.\n",
               moved.was_there ? "The cluster was not empty, and has these " + amount + " already."
                               : "Moved " + amount + " into the cluster.",
               DataDirectory::kJournalSetAside, settings.data);
  } else {
    fmt::print("Copied {} to {}. Start this server without --journal.\n", amount, settings.data);
  }
}

void check_health(const Settings& settings) {
  const Address address(settings.http, "--http");
  const bool is_any = address.host == "0.0.0.0" || address.host == "[::]";
  if (!is_healthy(is_any ? "localhost" : address.bare_host(), address.port,
                  !settings.tls.certificate.empty())) {
    throw std::runtime_error("no server answers at " + settings.http);
  }
}

void run(const Settings& settings) {
  switch (settings.task) {
    case Settings::Task::kServe:
      serve(settings);
      spdlog::info("stopped");
      break;
    case Settings::Task::kBackUp:
      copy_journal(DataDirectory::facts_in(settings.data), settings.file);
      fmt::print("Backed up {} to {}.\n", settings.data, settings.file);
      note_missing_fleets(settings);
      break;
    case Settings::Task::kRestore:
      copy_journal(settings.file, DataDirectory(settings.data).journal());
      fmt::print("Restored {} to {}.\n", settings.file, settings.data);
      break;
    case Settings::Task::kVerify:
      print_verification(settings);
      break;
    case Settings::Task::kCreateToken:
      print_new_token(settings);
      break;
    case Settings::Task::kMoveToCluster:
    case Settings::Task::kMoveFromCluster:
      move_journal(settings);
      break;
    case Settings::Task::kCheckHealth:
      check_health(settings);
      break;
  }
  if (std::fflush(stdout) != 0) {
    throw std::runtime_error("cannot write to standard output");
  }
}

}  // namespace
}  // namespace fleettwin

int main(int argc, char** argv) {
  umask(umask(0) | S_IRWXO);  // Other users have no business with the journal or its copies.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  fleettwin::Settings settings;
  try {
    if (const std::optional<int> status = fleettwin::read_settings(argc, argv, settings)) {
      return *status;
    }
    fleettwin::start_logging(settings.log_level, settings.log_format == "json");
    fleettwin::run(settings);
    return 0;
  } catch (const std::exception& error) {
    if (settings.log_format == "json") {
      spdlog::critical("{}", error.what());
    } else {
      fmt::print(stderr, "fleettwin-server: {}\n", error.what());
    }
    return 1;
  }
}
