#include "client/importers/repairs_file.h"

#include <algorithm>

#include <array>
#include "client/importers/point_fact_rows.h"
#include "client/importers/work_columns.h"

namespace fleettwin {

FactFile<v1::Repair> read_repairs_file(const std::filesystem::path& file,
                                       const v1::FleetDefinition& fleet,
                                       const FileOptions& options) {
  InputTable table(file, WorkColumns::layout({"kind"}), options);
  // Taken for repairs, a file of inspections, readings, flights or parts would wipe out every crack
  // in it.
  const bool is_of_other_kind =
      !table.has("after_flight", Quantity::kCount) &&
      std::ranges::any_of(
          std::array{"flight", "hours", "landings", "mission", "serial", "method", "check"},
          [&](const char* name) { return table.has(name); });
  const bool has_findings = is_of_other_kind || table.has("crack_size", Quantity::kLength) ||
                            table.has("finding") ||
                            std::ranges::any_of(known_sensors(), [&](const auto& sensor) {
                              return table.has(sensor.name, Quantity::kLength);
                            });
  const auto kind = has_findings ? table.require("kind") : table.find("kind");
  const WorkColumns work(table, true);
  return read_point_facts<v1::Repair>(table, fleet, work.after_flight(), [&](v1::Repair& repair) {
    work.read(table, repair);
    if (const std::string word = table.word(kind); word == "replacement" || word == "replaced") {
      repair.set_kind(v1::Repair::REPLACEMENT);
    } else if (kind && word != "repair" && word != "repaired") {
      table.refuse(*kind, "must be repair or replacement");
    }
    return true;
  });
}

}  // namespace fleettwin
