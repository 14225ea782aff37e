#include "client/cli/command.h"

namespace fleettwin::cli {
namespace {

std::string gaps_of(const v1::Tail& tail) {
  std::string gaps;
  for (const auto& gap : tail.missing_flights()) {
    gaps += fmt::format("{}{}", gaps.empty() ? "" : " ", gap.first());
    gaps += gap.last() > gap.first() ? fmt::format("-{}", gap.last()) : "";
  }
  return gaps;
}

std::string prior_of(const v1::Tail& tail, Format format) {
  if (tail.prior_service().empty()) {
    return format == Format::kTable ? "none stated: taken as new" : "";
  }
  return describe(tail.prior_service());
}

struct AddTails : Options {
  const Words& tails = required<Words>("TAIL", "The tails' names");
  const std::string& fleet = fleet_option();
  const bool& reinstate = flag("--reinstate", "Put retired tails back into service");

  void run(const ConnectionOptions& connection) const {
    v1::AddTailsRequest request;
    request.set_parent(fleet_name(fleet));
    request.mutable_tails()->Assign(tails.begin(), tails.end());
    request.set_reinstate(reinstate);
    const v1::Receipt receipt = connection.client().add_tails(request).receipt();
    fmt::print("{} added{}{}{}.\n", count_of(receipt.added(), "tail"),
               if_any(receipt.corrected(), "reinstated"),
               if_any(receipt.repeated(), "already in service"),
               if_any(receipt.superseded(), "left retired (see --reinstate)"));
    if (receipt.added() > 0) {
      fmt::print("A tail is taken as new until `import tails` gives its prior service.\n");
    }
  }
};

struct RetireTail : Options {
  const std::string& tail = tail_option();
  const std::string& fleet = fleet_option();

  void run(const ConnectionOptions& connection) const {
    v1::RetireTailRequest request;
    request.set_name(tail_name(fleet, tail));
    const v1::Tail retired = connection.client().retire_tail(request);
    fmt::print("Tail {} retired after flight {}.\n", quote(retired.tail()), retired.last_flight());
  }
};

struct ListTails : Options {
  const std::string& fleet = fleet_option();
  const Format& format = format_option();

  void run(const ConnectionOptions& connection) const {
    v1::ListTailsRequest request;
    request.set_parent(fleet_name(fleet));
    const v1::ListTailsResponse response = connection.client().list_tails(request);
    Table table({text_column("tail"), text_column("state"), "last_flight", "flight_count",
                 text_column("missing_flights")},
                {text_column("prior_service")});
    for (const v1::Tail& tail : response.tails()) {
      table.add({tail.tail(), tail.retired() ? "retired" : "in service",
                 std::to_string(tail.last_flight()), std::to_string(tail.flight_count()),
                 gaps_of(tail), prior_of(tail, format)});
    }
    print(format, table, response);
  }
};

}  // namespace

void add_tail_commands(CommandGroup root) {
  const CommandGroup group = root.group("tail", "Add, retire and list tails");
  group.add<AddTails>("add", "Add tails to a fleet", {"tail add A7 A8 --fleet demo"});
  group.add<RetireTail>("retire", "Take a tail out of service, and keep its evidence",
                        {"tail retire A1 --fleet demo"});
  group.add<ListTails>("list", "List the tails, and the flights that they lack",
                       {"tail list --fleet demo"});
}

}  // namespace fleettwin::cli
