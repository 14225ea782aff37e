#include "client/importers/parts_file.h"

#include <algorithm>

#include "client/importers/fleet_columns.h"
#include "client/importers/period_columns.h"
#include "client/importers/work_columns.h"

namespace fleettwin {
namespace {

// With its dates unread, every change would name a part that its tail was built with.
void require_date_if_meant(InputTable& table) {
  const auto speaks_of_date = [](const Heading& heading) {
    return std::ranges::any_of(words_in(heading.name), [](const std::string& word) {
      return word == "date" || word == "installed" || word == "fitted";
    });
  };
  for (InputTable::Column column = 0; column < table.headings().size(); ++column) {
    if (!table.has("date") && !table.is_read(column) && speaks_of_date(table.headings()[column])) {
      table.require("date", Quantity::kDate);
      return;
    }
  }
}

void refuse_removal(InputTable& table) {
  for (InputTable::Column column = 0; column < table.width(); ++column) {
    const std::string word = table.word(column);
    if (!table.is_read(column) && (word == "removed" || word == "removal" || word == "off")) {
      table.refuse_row("this row seems to take a part off; give only the parts that went on");
    }
  }
}

}  // namespace

FactFile<v1::PartChange> read_parts_file(const std::filesystem::path& file,
                                         const v1::FleetDefinition& fleet,
                                         const FileOptions& options) {
  InputTable table(file, {{"tail", "serial", "part", "date", "airframe_hours"}, 2}, options);
  TailColumn tail(table, fleet);
  const auto serial = table.require("serial");
  const auto part = table.find("part");
  const WorkColumns work(table, false);
  const PeriodColumns period(table, false);
  require_date_if_meant(table);
  Imported<v1::PartChange> all;
  while (table.next_leaving_faults()) {
    v1::PartChange change;
    change.set_tail(tail.read(table));
    change.set_serial(table.name(serial));
    change.set_part(table.name(part));
    work.read(table, change);
    refuse_removal(table);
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
