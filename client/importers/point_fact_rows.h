#pragma once

#include <fmt/core.h>

#include <memory>

#include "client/importers/external_sorter.h"
#include "client/importers/fact_file.h"
#include "client/importers/fleet_columns.h"

namespace fleettwin {

/// The layout of a file of point facts, with its own columns after the shared ones.
inline Layout point_fact_layout(std::vector<std::string> own) {
  own.insert(own.begin(), {"tail", "after_flight", "control_point"});
  return {std::move(own), 2};
}

/// Reads the identity of each row's point fact: its tail, flight and control point. `read_rest`
/// fills in the rest, and returns false to skip the row. The facts keep the file's order.
template <class Fact>
FactFile<Fact> read_point_facts(InputTable& table, const v1::FleetDefinition& fleet,
                                const std::function<bool(Fact&)>& read_rest) {
  TailColumn tail(table, fleet);
  const auto after_flight = table.require("after_flight", Quantity::kCount);
  const auto control_point = table.find("control_point");
  table.fill_down(tail.column(), after_flight, false);

  const auto in_order = std::make_shared<ExternalSorter>(table.faults().file());
  ExternalSorter by_identity(table.faults().file());
  std::size_t count = 0;
  while (table.next_leaving_faults()) {
    Fact fact;
    fact.set_tail(tail.read(table));
    fact.set_after_flight(table.whole_number(after_flight, 0));
    if (read_rest(fact) && table.is_sound()) {
      const std::string point = table.name(control_point);
      by_identity.add({fmt::format("{}\t{}\t{}", fact.tail(), fact.after_flight(),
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
      table.faults().add(entry.line, fmt::format("this tail, flight and control point are on line "
                                                 "{} too, with different values",
                                                 first.line));
    }
  });
  return {table.faults(), count, in_line_order<Fact>(in_order)};
}

}  // namespace fleettwin
