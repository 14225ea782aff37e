#include "client/importers/tails_file.h"

#include <fmt/core.h>

#include <map>

#include "client/importers/period_columns.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

// This file adds tails, so a slip would leave the real one to be taken as new. `tails` has those
// that are known so far, by their folded names.
void check_new_tail(const std::string& tail, std::map<std::string, std::string>& tails,
                    InputTable& table) {
  static const std::set<std::string> summaries{"total", "totals",  "subtotal", "grandtotal",
                                               "sum",   "average", "mean",     "fleettotal"};
  const std::string folded = folded_name(tail);
  if (summaries.contains(folded) || folded.empty()) {
    table.refuse_row(fmt::format("{} is not a tail; delete this row", quote(tail)));
  } else if (const auto alike = tails.try_emplace(folded, tail).first; alike->second != tail) {
    table.refuse_row(
        fmt::format("tail {} is not in the fleet; did you mean {}? If these are two aircraft, add "
                    "it to the fleet first",
                    quote(tail), quote(alike->second)));
  }
}

}  // namespace

FactFile<v1::PriorService> read_tails_file(const std::filesystem::path& file,
                                           const v1::FleetDefinition& fleet,
                                           const FileOptions& options) {
  InputTable table(file,
                   {.columns = {"tail", "prior_hours", "prior_flights", "severity", "missions"},
                    .essential = 2,
                    .alternatives = {"prior_flights"}},
                   options);
  const InputTable::Column tail_column = table.require("tail");
  const PeriodColumns periods(table, true);
  const std::set<std::string> known(fleet.tails().begin(), fleet.tails().end());
  std::map<std::string, std::string> by_folded_name;
  for (const std::string& tail : known) {
    by_folded_name.try_emplace(folded_name(tail), tail);
  }
  Imported<v1::PriorService> all;
  std::map<std::string, std::size_t> places;
  while (table.next_leaving_faults()) {
    const std::string tail = table.name(tail_column);
    const std::optional<v1::ServicePeriod> period = periods.read(table);
    if (tail.empty()) {
      table.refuse_row("tail is empty; write it on this row");
    } else if (!known.contains(tail)) {
      check_new_tail(tail, by_folded_name, table);
    }
    if (!table.is_sound()) {
      continue;
    }
    const auto [place, is_first] = places.try_emplace(tail, all.items.size());
    if (is_first) {
      all.items.emplace_back().set_tail(tail);
      all.lines.push_back(table.line());
      if (!known.empty() && !known.contains(tail)) {
        table.note(fmt::format("tail {} is new to the fleet, and is added", quote(tail)));
      }
    }
    v1::PriorService& service = all.items[place->second];
    if (!period) {
      table.note(
          fmt::format("line {} gives tail {} no prior service; unless it has some, it is taken "
                      "as new",
                      table.line(), quote(tail)));
    } else if (service.periods().empty() || periods.can_differ()) {
      *service.add_periods() = *period;
    } else if (service.periods(0).SerializeAsString() != period->SerializeAsString()) {
      table.refuse_row(
          fmt::format("tail {} is on line {} too; if these are two periods, give each its "
                      "severity, missions or dates",
                      quote(tail), all.lines[place->second]));
    }
  }
  return held_facts(table.faults(), std::move(all));
}

}  // namespace fleettwin
