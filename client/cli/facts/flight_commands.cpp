#include "client/cli/facts/fact_kinds.h"
#include "client/cli/facts/file_import.h"
#include "client/importers/loads_file.h"

namespace fleettwin::cli {
namespace {

struct ImportLoads : Options {
  ImportOptions import{
      *this, "CSV or .xlsx: tail,flight,cycles,stress_range,stress_ratio or tail,flight,stress"};

  void run(const ConnectionOptions& connection) const {
    const Client client = connection.client();
    const auto send = [&](std::span<const v1::Flight> flights, bool validate_only) {
      LoadUploader uploader(client, import.fleet,
                            {.correction = import.correct,
                             .validate_only = validate_only,
                             .resume_for = connection.resume_for()});
      for (const v1::Flight& flight : flights) {
        uploader.send(flight);
      }
      return uploader.flush();
    };
    FileImport<v1::Flight>(import, "flight", send).run(read_loads, connection);
  }
};

void add_flight_commands(CommandGroup /*root*/, CommandGroup import) {
  import.add<ImportLoads>("loads", "Import flights. A bad file changes nothing",
                          {"import loads client/examples/loads.csv --fleet demo"});
}

AuditCells audit_flight(const v1::Fact& fact) {
  return {fact.flight().tail(), std::to_string(fact.flight().number())};
}

}  // namespace

FactKind flight_kind() {
  return {v1::Fact::kFlight, "loads", add_flight_commands, audit_flight};
}

}  // namespace fleettwin::cli
