#include <algorithm>
#include <cstdio>

#include "client/cli/command.h"
#include "proto/cluster.h"

namespace fleettwin::cli {
namespace {

std::string describe_status(const v1::ServerStatus& status, const std::string& address) {
  return fmt::format(
      "fleettwin {} at {} is {}, with {} and {} waiting for the twins", status.version(), address,
      status.stale() ? "cut off from its journal" : "ready",
      count_of(status.fleet_count(), "fleet"), count_of(status.pending_facts(), "fact"));
}

std::string ask_status(ClientOptions options, const std::string& address) {
  options.server = address;
  options.retry_for = {};
  options.deadline =
      std::min<std::chrono::milliseconds>(options.deadline, std::chrono::seconds(10));
  options.on_stale = nullptr;
  try {
    return describe_status(Client(options).get_server_status(), address);
  } catch (const Error& error) {
    const bool names_it =
        error.code() == Code::kUnavailable || error.code() == Code::kDeadlineExceeded;
    return names_it ? error.what()
                    : fmt::format("the server at {} refuses: {}", address, error.what());
  }
}

struct ShowStatus : Options {
  const Format& format = format_option();

  void run(const ConnectionOptions& connection) const {
    const v1::ServerStatus status =
        connection.client_retrying_for(connection.retry_or({})).get_server_status();
    if (format == Format::kTable) {
      const std::vector<std::string> addresses = addresses_in(connection.client_options.server);
      for (const std::string& address : addresses) {
        fmt::print("{}\n", addresses.size() == 1 ? describe_status(status, address)
                                                 : ask_status(connection.client_options, address));
      }
      return;
    }
    Table table({text_column("version"), "fleet_count", "pending_facts"});
    table.add({status.version(), std::to_string(status.fleet_count()),
               std::to_string(status.pending_facts())});
    print(format, table, status);
  }
};

struct WatchFleet : Options {
  const std::string& fleet = fleet_option();
  const Format& format = choice<Format>("--format", "json prints one object a line",
                                        {{"table", Format::kTable}, {"json", Format::kJson}});

  void run(const ConnectionOptions& connection) const {
    v1::WatchFleetRequest request;
    request.set_name(fleet_name(fleet));
    // A wrong address fails soon, but a restart is waited out.
    connection.get_fleet(fleet);
    connection.resuming_client().watch_fleet(request, [&](const v1::WatchFleetResponse& changes) {
      if (format == Format::kJson) {
        fmt::print("{}", to_json(changes, true));
      } else {
        std::string tails;
        for (const std::string& tail : changes.changed_tails()) {
          tails += " " + tail;
        }
        fmt::print("fact {}:{}{}\n", changes.sequence(), tails,
                   changes.whole_fleet() ? " (every tail may have moved)" : "");
        for (const v1::Event& event : changes.events()) {
          fmt::print("  {}\n", describe(event));
        }
      }
      return std::fflush(stdout) == 0;
    });
  }
};

}  // namespace

void add_status_command(CommandGroup root) {
  root.add<ShowStatus>("status", "Exit 0 if the server is ready", {"status", "status --retry 20"});
}

void add_watch_command(CommandGroup root) {
  root.add<WatchFleet>("watch", "Print a line whenever a fleet's twins move, and each event",
                       {"watch --fleet demo --format json"});
}

}  // namespace fleettwin::cli
