#include "client/importers/repairs_file.h"

#include <algorithm>

#include "client/importers/point_fact_rows.h"

namespace fleettwin {

FactFile<v1::Repair> read_repairs_file(const std::filesystem::path& file,
                                       const v1::FleetDefinition& fleet,
                                       const FileOptions& options) {
  InputTable table(file, point_fact_layout({"kind"}), options);
  // Taken for repairs, a file of inspections or readings would wipe out every crack in it.
  const bool has_findings = table.has("crack_size", Quantity::kLength) || table.has("finding") ||
                            std::ranges::any_of(known_sensors(), [&](const auto& sensor) {
                              return table.has(sensor.name, Quantity::kLength);
                            });
  const auto kind = has_findings ? table.require("kind") : table.find("kind");
  return read_point_facts<v1::Repair>(table, fleet, [&](v1::Repair& repair) {
    if (const std::string word = table.word(kind); word == "replacement" || word == "replaced") {
      repair.set_kind(v1::Repair::REPLACEMENT);
    } else if (kind && word != "repair" && word != "repaired") {
      table.refuse(*kind, "must be repair or replacement");
    }
    return true;
  });
}

}  // namespace fleettwin
