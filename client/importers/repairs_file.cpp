#include "client/importers/repairs_file.h"

#include <algorithm>

#include "client/importers/work_rows.h"
#include "proto/defaults.h"

namespace fleettwin {

FactFile<v1::Repair> read_repairs_file(const std::filesystem::path& file,
                                       const v1::FleetDefinition& fleet,
                                       const FileOptions& options) {
  InputTable table(file, work_layout({"kind"}), options);
  // Taken for repairs, a file of inspections or readings would wipe out every crack in it.
  const bool has_findings = table.has("crack_size", Quantity::kLength) || table.has("finding") ||
                            std::ranges::any_of(kSensorNames, [&](const char* sensor) {
                              return table.has(sensor, Quantity::kLength);
                            });
  const auto kind = has_findings ? table.require("kind") : table.find("kind");
  return read_work_rows<v1::Repair>(table, fleet, [&](v1::Repair& repair) {
    if (const std::string word = table.word(kind); word == "replacement" || word == "replaced") {
      repair.set_kind(v1::Repair::REPLACEMENT);
    } else if (kind && word != "repair" && word != "repaired") {
      table.refuse(*kind, "must be repair or replacement");
    }
    return true;
  });
}

}  // namespace fleettwin
