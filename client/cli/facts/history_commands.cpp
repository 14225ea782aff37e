// Prior service and logbooks.

#include <fmt/core.h>

#include "client/cli/facts/file_import.h"
#include "client/cli/facts/point_facts.h"
#include "client/cli/output/periods.h"
#include "client/importers/logbook_file.h"
#include "client/importers/tails_file.h"

namespace fleettwin::cli {
namespace {

struct ImportTails : Options {
  ImportOptions import{
      *this,
      "CSV or .xlsx: tail,prior_hours,prior_flights and perhaps severity, missions, "
      "start_date and end_date. A tail's rows are its periods, the oldest first"};

  void run(const ConnectionOptions& connection) const {
    import_records(import, connection, read_tails_file, "record", "tails",
                   &v1::RecordPriorServiceRequest::mutable_tails, &Client::record_prior_service);
  }
};

struct ListPriorService : Options {
  const std::string& fleet = fleet_option();
  const Format& format = format_option();

  void run(const ConnectionOptions& connection) const {
    v1::ListTailsRequest request;
    request.set_parent(fleet_name(fleet));
    const v1::ListTailsResponse response = connection.client().list_tails(request);
    std::vector<Table::Heading> headings = period_headings();
    headings.insert(headings.begin(), text_column("tail"));
    Table table(headings);
    std::vector<std::string> new_tails;
    for (const v1::Tail& tail : response.tails()) {
      for (const v1::ServicePeriod& period : tail.prior_service()) {
        std::vector<std::string> row = period_cells(period);
        row.insert(row.begin(), tail.tail());
        table.add(row);
      }
      if (tail.prior_service().empty()) {
        new_tails.push_back(tail.tail());
      }
    }
    print(format, table, response);
    fmt::print("{}", format == Format::kTable ? note_taken_as_new(new_tails) : "");
  }
};

struct WithdrawPriorService : Options {
  const std::string& tail = tail_option();
  const std::string& fleet = fleet_option();

  void run(const ConnectionOptions& connection) const {
    v1::WithdrawPriorServiceRequest request;
    request.set_parent(fleet_name(fleet));
    request.set_tail(tail);
    connection.client().withdraw_prior_service(request);
    fmt::print("Prior service of tail {} withdrawn. It is taken as new.\n", quote(tail));
  }
};

void add_prior_service_commands(CommandGroup root, CommandGroup import) {
  import.add<ImportTails>("tails",
                          "Import tails and their prior service. A bad file changes nothing",
                          {"import tails tails.csv --fleet demo"});
  const CommandGroup group = root.group("prior", "List and withdraw tails' prior service");
  group.add<ListPriorService>("list", "List each tail's periods", {"prior list --fleet demo"});
  group.add<WithdrawPriorService>("withdraw", "Undo a tail's prior service",
                                  {"prior withdraw A1 --fleet demo"});
}

AuditCells audit_prior_service(const v1::Fact& fact) {
  const v1::PriorService& service = fact.prior_service();
  return {.tail = service.tail(),
          .content = service.withdrawn() ? "withdrawn" : describe(service.periods())};
}

struct ImportLogbook : Options {
  ImportOptions import{*this,
                       "CSV or .xlsx: tail,date,hours and perhaps landings, mission and flights"};

  void run(const ConnectionOptions& connection) const {
    import_records(import, connection, read_logbook_file, "logbook line", "entries",
                   &v1::RecordLogbookRequest::mutable_entries, &Client::record_logbook);
  }
};

struct LogbookEntryId : Options {
  const std::string& tail = tail_option();
  const std::string& fleet = fleet_option();
  const std::string& date = required("--date", "Such as 2026-03-04");
  const std::uint32_t& number =
      optional<std::uint32_t>("--entry", "Which of that day's entries (1)");

  template <class Request>
  void fill(Request& request, v1::LogbookEntry& entry) const {
    request.set_parent(fleet_name(fleet));
    entry.set_tail(tail);
    *entry.mutable_date() = parse_time(date, "--date");
    entry.set_entry(number);
  }
};

struct RecordLogbookEntry : Options {
  LogbookEntryId id{*this};
  const double& hours = required<double>("--hours", "The hours that were flown");
  const std::optional<std::uint32_t>& landings = optional<std::optional<std::uint32_t>>(
      "--landings", "With touch-and-goes (the mission's rate)");
  const std::string& mission = optional("--mission", "One of the definition's");
  const std::string& remarks = optional("--remarks", "Any text");
  const bool& correct = flag("--correct", "Replace a stored one that differs or was withdrawn");

  void run(const ConnectionOptions& connection) const {
    v1::RecordLogbookRequest request;
    v1::LogbookEntry& entry = *request.add_entries();
    id.fill(request, entry);
    entry.set_hours(hours);
    if (landings) {
      entry.set_landings(*landings);
    }
    entry.set_mission(mission);
    entry.set_remarks(remarks);
    request.set_correction(correct);
    const v1::Receipt receipt = connection.client().record_logbook(request).receipt();
    fmt::print("{}.{}\n", describe(receipt, "logbook line"),
               receipt.repeated() > 0 ? " For another flight on that day, give --entry." : "");
  }
};

struct WithdrawLogbookEntry : Options {
  LogbookEntryId id{*this};

  void run(const ConnectionOptions& connection) const {
    v1::WithdrawLogbookEntryRequest request;
    id.fill(request, *request.mutable_entry());
    const v1::LogbookEntry entry = connection.client().withdraw_logbook_entry(request);
    fmt::print("Entry {} of {} in the logbook of tail {} withdrawn.\n", entry.entry(),
               time_text(entry.date()), quote(entry.tail()));
  }
};

struct ListLogbook : Options {
  PointFactList list{*this};

  void run(const ConnectionOptions& connection) const {
    const auto response = connection.client().list_logbook(list.request<v1::ListLogbookRequest>());
    Table table(
        {text_column("tail"), text_column("date"), "entry", "hours", "landings",
         text_column("mission")},
        {"flights", text_column("start_date"), text_column("remarks"), text_column("state")});
    for (const v1::LogbookEntry& entry : response.entries()) {
      table.add({entry.tail(), time_text(entry.date()), std::to_string(entry.entry()),
                 fmt::format("{}", entry.hours()), if_given(entry.has_landings(), entry.landings()),
                 entry.mission(), if_given(entry.has_flights(), entry.flights()),
                 if_given(entry.has_start_date(), time_text(entry.start_date())), entry.remarks(),
                 if_given(list.show_withdrawn, entry.withdrawn() ? "withdrawn" : "in force")});
    }
    print(list.format, table, response);
  }
};

void add_logbook_commands(CommandGroup root, CommandGroup import) {
  import.add<ImportLogbook>("logbook", "Import logbook entries. A bad file changes nothing",
                            {"import logbook logbook.csv --fleet demo"});
  const CommandGroup group = root.group("logbook", "Record, withdraw and list logbook entries");
  group.add<RecordLogbookEntry>(
      "record", "Record a day's flying",
      {"logbook record A1 --fleet demo --date 2026-03-04 --hours 1.4 --landings 6"});
  group.add<WithdrawLogbookEntry>("withdraw", "Undo an entry",
                                  {"logbook withdraw A1 --fleet demo --date 2026-03-04"});
  group.add<ListLogbook>("list", "List logbook entries", {"logbook list --fleet demo"});
}

AuditCells audit_logbook_entry(const v1::Fact& fact) {
  const v1::LogbookEntry& entry = fact.logbook_entry();
  return {.tail = entry.tail(),
          .content = fmt::format("{} entry {}: {}", time_text(entry.date()), entry.entry(),
                                 entry.withdrawn()
                                     ? "withdrawn"
                                     : fmt::format("{} h {}", entry.hours(), entry.mission()))};
}

}  // namespace

FactKind prior_service_kind() {
  return {v1::Fact::kPriorService, "tails", add_prior_service_commands, audit_prior_service};
}

FactKind logbook_kind() {
  return {v1::Fact::kLogbookEntry, "logbooks", add_logbook_commands, audit_logbook_entry};
}

}  // namespace fleettwin::cli
