#include "client/cli/facts/file_import.h"
#include "client/cli/facts/point_facts.h"
#include "client/importers/repairs_file.h"

namespace fleettwin::cli {
namespace {

std::string noun_of(v1::Repair::Kind kind) {
  return lower_case(v1::Repair::Kind_Name(kind));
}

struct RepairId : Options {
  WorkOptions work{*this};
  const std::string& control_point = optional("--control-point", "Needed if the fleet has several");

  template <class Request>
  void fill(Request& request, v1::Repair& repair) const {
    work.fill(request, repair);
    repair.set_control_point(control_point);
  }
};

struct ImportRepairs : Options {
  ImportOptions import{
      *this,
      "CSV or .xlsx: tail,after_flight and perhaps control_point and kind (repair or "
      "replacement). airframe_hours or date may stand for after_flight"};

  void run(const ConnectionOptions& connection) const {
    import_records(import, connection, read_repairs_file, "repair", "repairs",
                   &v1::RecordRepairsRequest::mutable_repairs, &Client::record_repairs);
  }
};

struct RecordRepair : Options {
  RepairId id{*this};
  const v1::Repair::Kind& kind = choice<v1::Repair::Kind>(
      "--kind", "A repair restarts from repair_size, and a replacement from initial_size",
      {{"repair", v1::Repair::REPAIR}, {"replacement", v1::Repair::REPLACEMENT}});
  const bool& correct = flag("--correct", "Replace a stored one that differs or was withdrawn");

  void run(const ConnectionOptions& connection) const {
    v1::RecordRepairsRequest request;
    id.fill(request, *request.add_repairs());
    request.mutable_repairs(0)->set_kind(kind);
    request.set_correction(correct);
    const v1::Receipt receipt = connection.client().record_repairs(request).receipt();
    if (receipt.superseded() > 0) {
      throw std::runtime_error("this repair was corrected or withdrawn; --correct restores it");
    }
    fmt::print("{}.\n", describe(receipt, noun_of(kind)));
    static_cast<void>(std::fflush(stdout));
    warn_of_quarantine(receipt.quarantined(), id.work.fleet, false, "repair");
  }
};

struct WithdrawRepair : Options {
  RepairId id{*this};

  void run(const ConnectionOptions& connection) const {
    v1::WithdrawRepairRequest request;
    id.fill(request, *request.mutable_repair());
    report_change("Repair", connection.client().withdraw_repair(request), "withdrawn");
  }
};

struct ListRepairs : Options {
  PointFactList list{*this};

  void run(const ConnectionOptions& connection) const {
    const auto response = connection.client().list_repairs(list.request<v1::ListRepairsRequest>());
    const auto cells = [](const v1::Repair& repair) -> std::vector<std::string> {
      return {noun_of(repair.kind()), reasons_of(repair.doubts())};
    };
    const Table table =
        list.table(response.repairs(), {text_column("kind")}, cells, {text_column("quarantined")});
    print(list.format, table, response);
  }
};

void add_repair_commands(CommandGroup root, CommandGroup import) {
  import.add<ImportRepairs>("repairs",
                            "Import repairs and replacements. A bad file changes nothing",
                            {"import repairs client/examples/repairs.csv --fleet demo --dry-run"});
  const CommandGroup group =
      root.group("repair", "Record, withdraw and list repairs and replacements");
  group.add<RecordRepair>("record", "Record a repair or a replacement, which renews the part",
                          {"repair record A4 --fleet demo --after-flight 40",
                           "repair record A5 --fleet demo --after-flight 40 --kind replacement"});
  group.add<WithdrawRepair>("withdraw", "Undo a repair",
                            {"repair withdraw A4 --fleet demo --after-flight 40"});
  group.add<ListRepairs>("list", "List repairs", {"repair list --fleet demo"});
}

AuditCells audit_repair(const v1::Fact& fact) {
  return point_fact_cells(fact.repair(), noun_of(fact.repair().kind()));
}

}  // namespace

FactKind repair_kind() {
  return {v1::Fact::kRepair, "repairs", add_repair_commands, audit_repair};
}

}  // namespace fleettwin::cli
