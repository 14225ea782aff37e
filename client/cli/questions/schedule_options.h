#pragma once

#include <optional>
#include <string>

#include "client/cli/options/command_line.h"
#include "client/cli/output/table.h"
#include "client/importers/table/file_options.h"
#include "fleettwin/v1/definition.pb.h"
#include "fleettwin/v1/risk.pb.h"

namespace fleettwin::cli {

/// The options of `plan` that put inspections on a calendar. Any of them asks for one.
struct ScheduleOptions : Options {
  using Count = std::optional<std::uint32_t>;

  const bool& is_shown =
      flag("--schedule", "Fit the inspections into the regular checks and the hangar");
  const Path& icalendar = optional<Path>("--ical", "Write them to this iCalendar file");
  const std::string& start = optional("--from", "The calendar's first day (today)");
  const std::uint32_t& months = optional<std::uint32_t>("--months", "Its length (12)");
  const Path& checks =
      optional<Path>("--checks", "Booked checks, as CSV or .xlsx: tail,date,check");
  const std::optional<double>& check_hours = optional<std::optional<double>>(
      "--check-hours", "A check recurs at each multiple of these hours");
  const Count& check_months =
      optional<Count>("--check-months", "A check recurs after so many months");
  const Count& capacity = optional<Count>("--capacity", "How many tails the hangar takes at once");
  const Count& days = optional<Count>("--days", "How many days an inspection takes (1)");
  const std::string& deferred =
      optional("--defer", "Weigh putting off this tail's next inspection");
  const std::uint32_t& deferred_days =
      optional<std::uint32_t>("--defer-days", "By so many days (30)");

  /// Reads the file of checks.
  void fill(const v1::FleetDefinition& fleet, const FileOptions& format,
            v1::PlanInspectionsRequest& request) const;

  /// Writes the iCalendar file, if one is asked for.
  void save(const v1::Schedule& schedule) const;
};

/// For scripts. `unit` is the fleet's unit of length.
Table visit_table(const v1::Schedule& schedule, std::string_view unit);

void print_schedule(const v1::Schedule& schedule, std::string_view unit);

}  // namespace fleettwin::cli
