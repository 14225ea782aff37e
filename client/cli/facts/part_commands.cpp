// Parts' serial numbers, and their moves between tails.

#include <fmt/core.h>

#include "client/cli/facts/file_import.h"
#include "client/cli/facts/point_facts.h"
#include "client/cli/output/periods.h"
#include "client/importers/parts_file.h"

namespace fleettwin::cli {
namespace {

struct PartId : Options {
  WorkOptions work{*this};
  const std::string& part = optional("--part", "Needed if the fleet has several");

  template <class Request>
  void fill(Request& request, v1::PartChange& change) const {
    work.fill(request, change);
    change.set_part(part);
  }
};

// A slip in a serial number would otherwise show only in the next answer's flags.
void warn_of_unknown_parts(const std::string& fleet, const ConnectionOptions& connection) {
  v1::GetUsageRequest request;
  request.set_name(fleet_name(fleet));
  static_cast<void>(std::fflush(stdout));
  const v1::FleetUsage usage = connection.client().get_usage(request);
  for (const v1::TailUsage& tail : usage.tails()) {
    for (const v1::ControlPointUsage& point : tail.control_points()) {
      if (std::ranges::count(point.flags(), v1::UNKNOWN_PART) > 0) {
        fmt::print(
            stderr,
            "warning: tail {} is due at once, as the records do not account for its part {} at "
            "{}. Record where that was before or its prior hours, and what took its place on "
            "any tail that it has left.\n",
            quote(tail.tail()), quote(point.serial()), quote(point.control_point()));
      }
    }
  }
}

struct ImportParts : Options {
  ImportOptions import{
      *this,
      "CSV or .xlsx: tail,serial,date and perhaps part, airframe_hours and, for a "
      "part from outside the fleet, prior_hours. With no date, the tail was built with it"};

  void run(const ConnectionOptions& connection) const {
    import_records(import, connection, read_parts_file, "part change", "part_changes",
                   &v1::RecordPartChangesRequest::mutable_part_changes,
                   &Client::record_part_changes);
    if (!import.dry_run) {
      warn_of_unknown_parts(import.fleet, connection);
    }
  }
};

struct RecordPart : Options {
  PartId id{*this};
  const std::string& serial = required("--serial", "The serial number of the part that goes on");
  const std::optional<double>& hours = optional<std::optional<double>>(
      "--prior-hours", "Its own hours, if it comes from outside the fleet: 0 for a new one");
  const std::optional<std::uint32_t>& flights =
      optional<std::optional<std::uint32_t>>("--prior-flights", "And its flights");
  const std::optional<double>& severity = optional<std::optional<double>>(
      "--severity", "And how hard those were, against the baseline");
  const bool& correct = flag("--correct", "Replace a stored one that differs or was withdrawn");

  void run(const ConnectionOptions& connection) const {
    v1::RecordPartChangesRequest request;
    v1::PartChange& change = *request.add_part_changes();
    id.fill(request, change);
    change.set_serial(serial);
    if (hours) {
      change.mutable_prior_service()->set_hours(*hours);
    }
    if (flights) {
      change.mutable_prior_service()->set_flights(*flights);
    }
    if (severity) {
      change.mutable_prior_service()->set_severity(*severity);
    }
    request.set_correction(correct);
    const v1::Receipt receipt = connection.client().record_part_changes(request).receipt();
    if (receipt.superseded() > 0) {
      throw std::runtime_error("this change was corrected or withdrawn; --correct restores it");
    }
    fmt::print("{}.\n", describe(receipt, "part change"));
    warn_of_unknown_parts(id.work.fleet, connection);
    warn_of_quarantine(receipt.quarantined(), id.work.fleet, false, "part change");
  }
};

struct WithdrawPart : Options {
  PartId id{*this};

  void run(const ConnectionOptions& connection) const {
    v1::WithdrawPartChangeRequest request;
    id.fill(request, *request.mutable_part_change());
    report_change("Part change", connection.client().withdraw_part_change(request), "withdrawn");
    warn_of_unknown_parts(id.work.fleet, connection);
  }
};

struct ListParts : Options {
  PointFactList list{*this};

  void run(const ConnectionOptions& connection) const {
    const auto response =
        connection.client().list_part_changes(list.request<v1::ListPartChangesRequest>());
    const auto cells = [](const v1::PartChange& change) {
      std::vector<std::string> row = period_cells(change.prior_service());
      row.insert(row.begin(), {change.serial(), reasons_of(change.doubts())});
      return row;
    };
    std::vector<Table::Heading> later = period_headings();
    later.insert(later.begin(), text_column("quarantined"));
    print(list.format, list.table(response.part_changes(), {text_column("serial")}, cells, later),
          response);
  }
};

void add_part_commands(CommandGroup root, CommandGroup import) {
  import.add<ImportParts>("parts",
                          "Import serial numbers and part changes. A bad file changes nothing",
                          {"import parts parts.csv --fleet demo"});
  const CommandGroup group =
      root.group("part", "Record, withdraw and list serial numbers and part changes");
  group.add<RecordPart>(
      "record", "Fit a part, or with no date name the one that a tail was built with",
      {"part record A1 --fleet demo --serial W-101",
       "part record A1 --fleet demo --serial W-300 --date 2026-02-02 --prior-hours 0",
       "part record A2 --fleet demo --serial W-101 --date 2026-02-03"});
  group.add<WithdrawPart>("withdraw", "Undo a part change",
                          {"part withdraw A2 --fleet demo --date 2026-02-03"});
  group.add<ListParts>("list", "List serial numbers and part changes", {"part list --fleet demo"});
}

AuditCells audit_part(const v1::Fact& fact) {
  return point_fact_cells(fact.part_change(), fact.part_change().serial());
}

}  // namespace

FactKind part_kind() {
  return {v1::Fact::kPartChange, "parts", add_part_commands, audit_part};
}

}  // namespace fleettwin::cli
