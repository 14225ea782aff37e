#pragma once

// What the commands of point facts share. A point fact, such as an inspection, concerns one control
// point of one tail at one place in its service.

#include "client/cli/command.h"
#include "client/cli/facts/fact_kinds.h"
#include "client/cli/options/time_options.h"
#include "client/cli/output/wording.h"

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
};

/// Such as "after flight 40" or "at 5530.2 hours", by the first of those that a fact has.
template <class Fact>
std::string place_of(const Fact& fact) {
  if constexpr (requires { fact.date(); }) {
    if (!fact.has_after_flight() && fact.has_airframe_hours()) {
      return fmt::format("at {} hours", fact.airframe_hours());
    }
    if (!fact.has_after_flight()) {
      return fact.has_date() ? "on " + date_text(fact.date().seconds()) : "from new";
    }
  }
  return fmt::format("after flight {}", fact.after_flight());
}

/// Prints a line such as `Repair of tail "A4" after flight 40 withdrawn.`
template <class Fact>
void report_change(std::string_view noun, const Fact& fact, std::string_view outcome) {
  fmt::print("{} of tail {} {} {}.\n", noun, quote(fact.tail()), place_of(fact), outcome);
}

/// The options that place an inspection, a repair or a part change, and say who did it.
struct WorkOptions : Options {
  const std::string& tail = tail_option();
  const std::string& fleet = fleet_option();
  const std::optional<std::uint32_t>& after_flight = optional<std::optional<std::uint32_t>>(
      "--after-flight", "The last recorded flight before it");
  const std::optional<double>& hours =
      optional<std::optional<double>>("--airframe-hours", "Or the tail's hours since new");
  const std::string& date = optional("--date", "Or its date, such as 2026-03-04");
  const std::string& inspector = optional("--inspector", "Who did it");
  const std::string& work_order = optional("--work-order", "Its work order");
  const std::string& remarks = optional("--remarks", "Any text");

  template <class Request, class Fact>
  void fill(Request& request, Fact& fact) const {
    if constexpr (requires { fact.control_point(); }) {
      if (!after_flight && !hours && date.empty()) {
        throw std::runtime_error("--after-flight is required, or else --airframe-hours or --date");
      }
    }
    request.set_parent(fleet_name(fleet));
    fact.set_tail(tail);
    if (after_flight) {
      fact.set_after_flight(*after_flight);
    }
    if (hours) {
      fact.set_airframe_hours(*hours);
    }
    if (!date.empty()) {
      *fact.mutable_date() = parse_time(date, "--date");
    }
    fact.set_inspector(inspector);
    fact.set_work_order(work_order);
    fact.set_remarks(remarks);
  }
};

template <class Fact>
AuditCells point_fact_cells(const Fact& fact, const std::string& content) {
  AuditCells cells{.tail = fact.tail(), .content = fact.withdrawn() ? "withdrawn" : content};
  if (fact.has_after_flight()) {
    cells.flight = std::to_string(fact.after_flight());
  } else {
    cells.content += ", " + place_of(fact);
  }
  if constexpr (requires { fact.part(); }) {
    cells.control_point = fact.part();
  } else {
    cells.control_point = fact.control_point();
  }
  return cells;
}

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

  /// The kind's own columns come between the shared ones. `rest` gives their cells, and then those
  /// of `later`, which follow all others and are left out where they are empty throughout.
  template <class Fact>
  Table table(const google::protobuf::RepeatedPtrField<Fact>& facts,
              std::vector<Table::Heading> own, const auto& rest,
              std::vector<Table::Heading> later = {}) const {
    constexpr bool kIsOfPart = requires(Fact fact) { fact.part(); };
    constexpr bool kIsWork = requires(Fact fact) { fact.date(); };
    const auto own_count = std::ssize(own);
    own.insert(own.begin(), {text_column("tail"), text_column(kIsOfPart ? "part" : "control_point"),
                             "after_flight"});
    if (show_withdrawn) {
      own.push_back(text_column("state"));
    }
    if (kIsWork) {
      later.insert(later.end(), {"airframe_hours", text_column("date"), text_column("inspector"),
                                 text_column("work_order"), text_column("remarks")});
    }
    Table table(std::move(own), later);
    for (const Fact& fact : facts) {
      std::vector<std::string> row = rest(fact);
      if (show_withdrawn) {
        row.insert(row.begin() + own_count, fact.withdrawn() ? "withdrawn" : "in force");
      }
      const AuditCells cells = point_fact_cells(fact, "");
      row.insert(row.begin(), {cells.tail, cells.control_point, cells.flight});
      if constexpr (kIsWork) {
        row.insert(row.end(),
                   {fact.has_airframe_hours() ? fmt::format("{}", fact.airframe_hours()) : "",
                    fact.has_date() ? time_text(fact.date()) : "", fact.inspector(),
                    fact.work_order(), fact.remarks()});
      }
      table.add(std::move(row));
    }
    return table;
  }
};

}  // namespace fleettwin::cli
