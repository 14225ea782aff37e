#include "client/importers/logbook_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "client/importers/fleet_columns.h"
#include "proto/wording.h"

namespace fleettwin {
namespace {

void number_entries(std::vector<v1::LogbookEntry>& entries) {
  std::map<std::pair<std::string, std::string>, std::vector<v1::LogbookEntry*>> by_day;
  for (v1::LogbookEntry& entry : entries) {
    by_day[{entry.tail(), date_text(entry.date().seconds())}].push_back(&entry);
  }
  for (auto& [day, own] : by_day) {
    std::ranges::sort(own, {}, [](const v1::LogbookEntry* entry) {
      return std::pair(entry->date().seconds(), entry->SerializeAsString());
    });
    for (std::size_t i = 0; i < own.size(); ++i) {
      own[i]->set_entry(static_cast<std::uint32_t>(i + 1));
    }
  }
}

}  // namespace

FactFile<v1::LogbookEntry> read_logbook_file(const std::filesystem::path& file,
                                             const v1::FleetDefinition& fleet,
                                             const FileOptions& options) {
  InputTable table(file, {{"tail", "date", "hours", "landings", "mission"}, 3}, options);
  TailColumn tail(table, fleet);
  const auto date = table.require("date", Quantity::kDate);
  const auto hours = table.require("hours", Quantity::kDuration);
  const auto landings = table.find("landings", Quantity::kCount);
  const auto mission = table.find("mission");
  const auto flights = table.find("flights", Quantity::kCount);
  const auto start = table.find("start_date", Quantity::kDate);
  const auto number = table.find("entry", Quantity::kCount);
  const auto remarks = table.find_aside("remarks");
  Imported<v1::LogbookEntry> all;
  while (table.next_leaving_faults()) {
    v1::LogbookEntry entry;
    entry.set_tail(tail.read(table));
    *entry.mutable_date() = table.date(date);
    table.refuse_if_merged(hours);
    entry.set_hours(table.not_negative(hours));
    if (landings && !table.text(landings).empty()) {
      entry.set_landings(table.whole_number(*landings, 0));
    }
    if (flights && !table.text(flights).empty()) {
      entry.set_flights(table.whole_number(*flights, 0));
    }
    if (start && !table.text(start).empty()) {
      *entry.mutable_start_date() = table.date(*start);
    }
    if (number) {
      entry.set_entry(table.whole_number(*number, 1));
    }
    entry.set_mission(table.name(mission));
    entry.set_remarks(table.name(remarks));
    if (table.is_sound() && entry.hours() == 0 && entry.landings() + entry.flights() == 0) {
      table.note_once("no flying",
                      fmt::format("rows with no flying are passed over; the first is on "
                                  "line {}",
                                  table.line()));
    } else if (table.is_sound()) {
      all.items.push_back(std::move(entry));
      all.lines.push_back(table.line());
    }
  }
  if (!number) {
    number_entries(all.items);
  }
  return held_facts(table.faults(), std::move(all));
}

}  // namespace fleettwin
