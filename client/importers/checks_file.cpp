#include "client/importers/checks_file.h"

#include "client/importers/fleet_columns.h"

namespace fleettwin {

FactFile<v1::Scheduling::BookedCheck> read_checks_file(const std::filesystem::path& file,
                                                       const v1::FleetDefinition& fleet,
                                                       const FileOptions& options) {
  InputTable table(file, {{"tail", "date", "check"}, 2}, options);
  TailColumn tail(table, fleet);
  const auto date = table.require("date", Quantity::kDate);
  const auto name = table.find("check");
  Imported<v1::Scheduling::BookedCheck> all;
  while (table.next_leaving_faults()) {
    v1::Scheduling::BookedCheck check;
    check.set_tail(tail.read(table));
    *check.mutable_date() = table.date(date);
    check.set_name(table.name(name));
    if (table.is_sound()) {
      all.items.push_back(std::move(check));
      all.lines.push_back(table.line());
    }
  }
  return held_facts(table.faults(), std::move(all));
}

}  // namespace fleettwin
