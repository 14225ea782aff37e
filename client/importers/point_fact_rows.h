#pragma once

#include <fmt/core.h>

#include <memory>

#include "client/importers/external_sorter.h"
#include "client/importers/fact_file.h"
#include "client/importers/fleet_columns.h"

namespace fleettwin {

/// What tells a file's fact from its others, but for its tail and control point.
template <class Fact>
std::string place_in_file(const Fact& fact) {
  if constexpr (requires { fact.date(); }) {
    std::string place = fact.has_after_flight()     ? std::to_string(fact.after_flight())
                        : fact.has_airframe_hours() ? fmt::format("{} h", fact.airframe_hours())
                                                    : fmt::format("{} s", fact.date().seconds());
    if constexpr (requires { fact.repeat(); }) {
      place += fmt::format("\t{}\t{}\t{}\t{}\t{}", fact.method(), std::max(fact.repeat(), 1U),
                           fact.date().seconds(), fact.inspector(), fact.work_order());
    }
    return place;
  } else {
    return std::to_string(fact.after_flight());
  }
}

/// Reads each row's tail and control point. `read_rest` fills in the rest, and returns false to
/// skip the row. `after_flight` is that column, if there is one. The facts keep the file's order.
template <class Fact>
FactFile<Fact> read_point_facts(InputTable& table, const v1::FleetDefinition& fleet,
                                std::optional<InputTable::Column> after_flight,
                                const std::function<bool(Fact&)>& read_rest) {
  TailColumn tail(table, fleet);
  const auto control_point = table.find("control_point");
  if (after_flight) {
    table.fill_down(tail.column(), *after_flight, false);
  }

  const auto in_order = std::make_shared<ExternalSorter>(table.faults().file());
  ExternalSorter by_identity(table.faults().file());
  std::size_t count = 0;
  while (table.next_leaving_faults()) {
    Fact fact;
    fact.set_tail(tail.read(table));
    if (read_rest(fact) && table.is_sound()) {
      const std::string point = table.name(control_point);
      by_identity.add({fmt::format("{}\t{}\t{}", fact.tail(), place_in_file(fact),
                                   fleet.control_points_size() == 1 ? "" : point),
                       table.line(), fact.SerializeAsString()});
      fact.set_control_point(point);
      in_order->add({"", table.line(), fact.SerializeAsString()});
      ++count;
    }
  }
  // Conflicting rows are found here, as the server would miss those in different requests.
  ExternalSorter::Entry first;
  by_identity.for_each([&](const ExternalSorter::Entry& entry) {
    if (entry.key != first.key) {
      first = entry;
    } else if (entry.bytes != first.bytes) {
      constexpr bool kMayRepeat = requires(Fact fact) { fact.repeat(); };
      table.faults().add(
          entry.line,
          fmt::format(
              "this tail, flight and control point are on line {} too, with different values{}",
              first.line, kMayRepeat ? "; if both stand, number them in a column \"repeat\"" : ""));
    }
  });
  return {table.faults(), count, in_line_order<Fact>(in_order)};
}

}  // namespace fleettwin
