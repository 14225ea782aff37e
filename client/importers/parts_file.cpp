#include "client/importers/parts_file.h"

#include "client/importers/fleet_columns.h"
#include "client/importers/period_columns.h"
#include "client/importers/work_columns.h"

namespace fleettwin {

FactFile<v1::PartChange> read_parts_file(const std::filesystem::path& file,
                                         const v1::FleetDefinition& fleet,
                                         const FileOptions& options) {
  InputTable table(file, {{"tail", "serial", "part", "date", "airframe_hours"}, 2}, options);
  TailColumn tail(table, fleet);
  const auto serial = table.require("serial");
  const auto part = table.find("part");
  const WorkColumns work(table, false);
  const PeriodColumns period(table, false);
  Imported<v1::PartChange> all;
  while (table.next_leaving_faults()) {
    v1::PartChange change;
    change.set_tail(tail.read(table));
    change.set_serial(table.name(serial));
    change.set_part(table.name(part));
    work.read(table, change);
    if (const auto service = period.read(table)) {
      *change.mutable_prior_service() = *service;
    }
    if (table.is_sound()) {
      all.items.push_back(std::move(change));
      all.lines.push_back(table.line());
    }
  }
  return held_facts(table.faults(), std::move(all));
}

}  // namespace fleettwin
