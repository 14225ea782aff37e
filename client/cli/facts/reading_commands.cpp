#include <map>
#include <set>

#include "client/cli/facts/file_import.h"
#include "client/cli/facts/point_facts.h"
#include "client/importers/readings_file.h"

namespace fleettwin::cli {
namespace {

// By the columns that an import reads.
std::map<std::string, std::string> sensor_cells(const v1::Reading& reading) {
  std::map<std::string, std::string> cells;
  for (const auto& component : reading.components()) {
    cells[component.name()] = fmt::format("{}", component.value());
    if (component.sd() > 0) {
      cells[component.name() + "_sd"] = fmt::format("{}", component.sd());
    }
  }
  return cells;
}

struct ImportReadings : Options {
  ImportOptions import{
      *this,
      "CSV or .xlsx: tail,after_flight, perhaps control_point, and a column for each sensor"};

  void run(const ConnectionOptions& connection) const {
    import_records(import, connection, read_readings_file, "reading", "readings",
                   &v1::RecordReadingsRequest::mutable_readings, &Client::record_readings);
  }
};

struct WithdrawReading : Options {
  PointFactId id{*this};

  void run(const ConnectionOptions& connection) const {
    v1::WithdrawReadingRequest request;
    id.fill(request, *request.mutable_reading());
    report_change("Reading", connection.client().withdraw_reading(request), "withdrawn");
  }
};

struct ListReadings : Options {
  PointFactList list{*this};

  void run(const ConnectionOptions& connection) const {
    const auto response =
        connection.client().list_readings(list.request<v1::ListReadingsRequest>());
    std::set<std::string> columns;
    for (const v1::Reading& reading : response.readings()) {
      for (const auto& [column, cell] : sensor_cells(reading)) {
        columns.insert(column);
      }
    }
    const auto row_of = [&](const v1::Reading& reading) {
      auto cells = sensor_cells(reading);
      std::vector<std::string> row(columns.size());
      std::ranges::transform(columns, row.begin(),
                             [&](const auto& column) { return cells[column]; });
      return row;
    };
    const Table table = list.table(response.readings(), {columns.begin(), columns.end()}, row_of);
    print(list.format, table, response);
  }
};

void add_reading_commands(CommandGroup root, CommandGroup import) {
  import.add<ImportReadings>("readings", "Import sensors' readings. A bad file changes nothing",
                             {"import readings client/examples/cfrp/readings.csv --fleet coupon"});
  const CommandGroup group = root.group("reading", "Withdraw and list sensors' readings");
  group.add<WithdrawReading>("withdraw", "Undo a reading",
                             {"reading withdraw L1S19 --fleet coupon --after-flight 12"});
  group.add<ListReadings>("list", "List readings", {"reading list --fleet coupon"});
}

AuditCells audit_reading(const v1::Fact& fact) {
  std::vector<std::string> values;
  for (const auto& component : fact.reading().components()) {
    values.push_back(fmt::format("{} {}", component.name(), component.value()));
  }
  return point_fact_cells(fact.reading(), fmt::format("{}", fmt::join(values, ", ")));
}

}  // namespace

FactKind reading_kind() {
  return {v1::Fact::kReading, "readings", add_reading_commands, audit_reading};
}

}  // namespace fleettwin::cli
