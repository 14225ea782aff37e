#pragma once

// What the commands of point facts share. A point fact, such as an inspection, concerns one control
// point of one tail after one flight.

#include "client/cli/command.h"
#include "client/cli/facts/fact_kinds.h"

namespace fleettwin::cli {

/// The options that identify one point fact.
struct PointFactId : Options {
  const std::string& tail = tail_option();
  const std::string& fleet = fleet_option();
  const std::uint32_t& after_flight =
      required<std::uint32_t>("--after-flight", "The last flight before it");
  const std::string& control_point = optional("--control-point", "Needed if the fleet has several");

  /// Sets a request's fleet, and the identity of the fact that it holds.
  template <class Request, class Fact>
  void fill(Request& request, Fact& fact) const {
    request.set_parent(fleet_name(fleet));
    fact.set_tail(tail);
    fact.set_control_point(control_point);
    fact.set_after_flight(after_flight);
  }

  /// Such as `Repair of tail "A4" after flight 40 withdrawn.`
  void report(std::string_view noun, std::string_view outcome) const {
    fmt::print("{} of tail {} after flight {} {}.\n", noun, quote(tail), after_flight, outcome);
  }
};

/// The options and the columns of a list of point facts. Unless withdrawn facts are listed too,
/// its CSV can be imported again as it is.
struct PointFactList : Options {
  const std::string& tail = optional("TAIL", "Only this tail's");
  const std::string& fleet = fleet_option();
  const Format& format = format_option();
  const bool& show_withdrawn = flag("--show-withdrawn", "List withdrawn ones too");

  template <class Request>
  Request request() const {
    Request request;
    request.set_parent(fleet_name(fleet));
    request.set_tail(tail);
    request.set_show_withdrawn(show_withdrawn);
    return request;
  }

  /// An empty table, with the kind's own columns between the shared ones.
  Table table(std::vector<Table::Heading> own) const {
    own.insert(own.begin(), {text_column("tail"), text_column("control_point"), "after_flight"});
    if (show_withdrawn) {
      own.push_back(text_column("state"));
    }
    return Table(std::move(own));
  }
};

/// A row for PointFactList::table.
template <class Fact>
std::vector<std::string> point_fact_row(const Fact& fact, std::vector<std::string> own) {
  own.insert(own.begin(), {fact.tail(), fact.control_point(), std::to_string(fact.after_flight())});
  own.emplace_back(fact.withdrawn() ? "withdrawn" : "in force");
  return own;
}

template <class Fact>
AuditCells point_fact_cells(const Fact& fact, const std::string& content) {
  return {fact.tail(), std::to_string(fact.after_flight()), fact.control_point(),
          fact.withdrawn() ? "withdrawn" : content};
}

}  // namespace fleettwin::cli
