#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "client/cli/commands.h"
#include "client/cli/wording.h"
#include "proto/cluster.h"
#include "proto/defaults.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

v1::Fleet get_fleet(const Arguments& arguments) {
  v1::GetFleetRequest request;
  request.set_name(fleet_name(arguments.fleet));
  return arguments.client().get_fleet(request);
}

std::string gaps_of(const v1::Tail& tail) {
  std::string gaps;
  for (const auto& gap : tail.missing_flights()) {
    gaps += fmt::format("{}{}", gaps.empty() ? "" : " ", gap.first());
    gaps += gap.last() > gap.first() ? fmt::format("-{}", gap.last()) : "";
  }
  return gaps;
}

std::string describe(const v1::ServerStatus& status, const std::string& address) {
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
    return describe(Client(options).get_server_status(), address);
  } catch (const Error& error) {
    const bool names_it =
        error.code() == Code::kUnavailable || error.code() == Code::kDeadlineExceeded;
    return names_it ? error.what()
                    : fmt::format("the server at {} refuses: {}", address, error.what());
  }
}

}  // namespace

v1::FleetDefinition Arguments::definition() const {
  // It only guides the reading of a file. What the command then asks or sends has its own outcome.
  Arguments quiet = *this;
  quiet.connection.on_stale = nullptr;
  return get_fleet(quiet).definition();
}

void show_status(const Arguments& arguments) {
  const v1::ServerStatus status = arguments.client().get_server_status();
  if (arguments.format == Format::kTable) {
    const std::vector<std::string> addresses = addresses_in(arguments.connection.server);
    for (const std::string& address : addresses) {
      fmt::print("{}\n", addresses.size() == 1 ? describe(status, address)
                                               : ask_status(arguments.connection, address));
    }
    return;
  }
  Table table({text_column("version"), {"fleet_count"}, {"pending_facts"}});
  table.add({status.version(), std::to_string(status.fleet_count()),
             std::to_string(status.pending_facts())});
  print(arguments.format, table, status);
}

void show_fleet(const Arguments& arguments) {
  const v1::Fleet fleet = get_fleet(arguments);
  const v1::FleetDefinition& definition = fleet.definition();
  Table table({text_column("control_point"), text_column("model"), text_column("channel"),
               text_column("coupling")});
  for (const v1::ControlPoint& point : definition.control_points()) {
    const auto* model = v1::ControlPoint::descriptor()->FindFieldByNumber(point.model_case());
    table.add({point.name(), model == nullptr ? "" : model->name(), channel_of(point),
               name_of(point.coupling().method())});
  }
  if (arguments.format == Format::kTable) {
    fmt::print("Fleet {}: {}, {} units, {}. --format json gives its whole definition.\n\n",
               quote(definition.name()), count_of(definition.tails_size(), "tail"),
               lower_case(v1::FleetDefinition::Units_Name(definition.units())),
               count_of(fleet.sequence(), "fact"));
  }
  print(arguments.format, table, fleet);
}

void list_fleets(const Arguments& arguments) {
  const v1::ListFleetsResponse response = arguments.client().list_fleets();
  Table table(
      {text_column("fleet"), text_column("units"), {"tails"}, {"control_points"}, {"facts"}});
  for (const v1::Fleet& fleet : response.fleets()) {
    const v1::FleetDefinition& definition = fleet.definition();
    table.add({definition.name(), lower_case(v1::FleetDefinition::Units_Name(definition.units())),
               std::to_string(definition.tails_size()),
               std::to_string(definition.control_points_size()), std::to_string(fleet.sequence())});
  }
  print(arguments.format, table, response);
  for (const std::string& fleet : response.fleets_elsewhere()) {
    fmt::print(stderr, "Fleet {} is not listed, as no server that answered follows it.\n",
               quote(fleet));
  }
}

void delete_fleet(const Arguments& arguments) {
  v1::DeleteFleetRequest request;
  request.set_name(fleet_name(arguments.fleet));
  request.set_force(arguments.force);
  arguments.client().delete_fleet(request);
  fmt::print("Fleet {} deleted.\n", quote(arguments.fleet));
}

void add_tails(const Arguments& arguments) {
  v1::AddTailsRequest request;
  request.set_parent(fleet_name(arguments.fleet));
  request.mutable_tails()->Assign(arguments.tails.begin(), arguments.tails.end());
  request.set_reinstate(arguments.reinstate);
  const v1::Receipt receipt = arguments.client().add_tails(request).receipt();
  fmt::print("{} added", count_of(receipt.added(), "tail"));
  for (const auto& [count, outcome] : {std::pair{receipt.corrected(), "reinstated"},
                                       {receipt.repeated(), "already in service"},
                                       {receipt.superseded(), "left retired (see --reinstate)"}}) {
    if (count > 0) {
      fmt::print(", {} {}", count, outcome);
    }
  }
  fmt::print(".\n");
}

void retire_tail(const Arguments& arguments) {
  v1::RetireTailRequest request;
  request.set_name(tail_name(arguments.fleet, arguments.tail));
  const v1::Tail tail = arguments.client().retire_tail(request);
  fmt::print("Tail {} retired after flight {}.\n", quote(tail.tail()), tail.last_flight());
}

void list_tails(const Arguments& arguments) {
  v1::ListTailsRequest request;
  request.set_parent(fleet_name(arguments.fleet));
  const v1::ListTailsResponse response = arguments.client().list_tails(request);
  Table table({text_column("tail"),
               text_column("state"),
               {"last_flight"},
               {"flight_count"},
               text_column("missing_flights")});
  for (const v1::Tail& tail : response.tails()) {
    table.add({tail.tail(), tail.retired() ? "retired" : "in service",
               std::to_string(tail.last_flight()), std::to_string(tail.flight_count()),
               gaps_of(tail)});
  }
  print(arguments.format, table, response);
}

void watch_fleet(const Arguments& arguments) {
  v1::WatchFleetRequest request;
  request.set_name(fleet_name(arguments.fleet));
  // A wrong address fails soon, but a restart is waited out.
  get_fleet(arguments);
  arguments.patient_client().watch_fleet(request, [&](const v1::WatchFleetResponse& changes) {
    if (arguments.format == Format::kJson) {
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

}  // namespace fleettwin
