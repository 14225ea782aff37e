#pragma once

#include <fmt/core.h>

#include <memory>

#include "client/importers/fact_file.h"
#include "client/importers/fleet_columns.h"
#include "client/importers/spool.h"

namespace fleettwin {

/// The layout of a file of work at control points, with its own columns after the shared ones.
inline Layout work_layout(std::vector<std::string> own) {
  own.insert(own.begin(), {"tail", "after_flight", "control_point"});
  return {std::move(own), 2};
}

/// Reads the identities of inspections, repairs or readings, one to a row. `read_rest` fills in
/// each, and returns false to pass over its row. They keep the file's order.
template <class Work>
FactFile<Work> read_work_rows(InputTable& table, const v1::FleetDefinition& fleet,
                              const std::function<bool(Work&)>& read_rest) {
  TailColumn tail(table, fleet);
  const auto after_flight = table.require("after_flight", Quantity::kCount);
  const auto control_point = table.find("control_point");

  const auto in_order = std::make_shared<Spool>(table.faults().file());
  Spool by_identity(table.faults().file());
  std::size_t count = 0;
  while (table.next_leaving_faults()) {
    Work work;
    work.set_tail(tail.read(table));
    work.set_after_flight(table.whole_number(after_flight, 0));
    if (read_rest(work) && table.is_sound()) {
      const std::string point = table.name(control_point);
      by_identity.add({fmt::format("{}\t{}\t{}", work.tail(), work.after_flight(),
                                   fleet.control_points_size() == 1 ? "" : point),
                       table.line(), work.SerializeAsString()});
      work.set_control_point(point);
      in_order->add({"", table.line(), work.SerializeAsString()});
      ++count;
    }
  }
  // The server would see this only within one request.
  Spool::Entry first;
  by_identity.for_each([&](const Spool::Entry& entry) {
    if (entry.key != first.key) {
      first = entry;
    } else if (entry.bytes != first.bytes) {
      table.faults().add(entry.line, fmt::format("this tail, flight and control point are on line "
                                                 "{} too, with different values",
                                                 first.line));
    }
  });
  return {table.faults(), count, in_line_order<Work>(in_order)};
}

}  // namespace fleettwin
