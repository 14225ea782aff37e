#include "client/cli/command.h"
#include "client/cli/facts/fact_kinds.h"
#include "client/cli/output/progress.h"
#include "client/importers/export_file.h"
#include "client/library/receipts.h"

namespace fleettwin::cli {
namespace {

struct ExportFacts : Options {
  const std::string& fleet = fleet_option();

  void run(const ConnectionOptions& connection) const {
    v1::ListFactsRequest request;
    request.set_parent(fleet_name(fleet));
    request.set_with_loads(true);
    std::optional<Progress> progress;
    std::uint64_t left = 0;
    connection.client().list_facts(request, [&](const v1::ListFactsResponse& page) {
      if (!progress) {
        progress.emplace("Exporting", page.sequence(), "facts");
        left = page.sequence();
        v1::ExportHeader header;
        header.set_fleettwin_export(kExportFormat);
        header.set_fleet(fleet);
        header.set_fact_count(page.sequence());
        fmt::print("{}", to_json(header, true));
      }
      for (const v1::Fact& fact : page.facts()) {
        fmt::print("{}", to_json(fact, true));
        progress->reach(fact.sequence());
        --left;
      }
    });
    if (left != 0) {
      throw std::runtime_error("the fleet was deleted during the export, which is not whole");
    }
  }
};

struct ImportFacts : Options {
  const Path& path = required<Path>("FILE", "What `fleettwin export` wrote");
  const std::string& new_name = optional("--fleet", "The new fleet's name (that in the file)");

  void run(const ConnectionOptions& connection) const {
    connection.client().get_server_status();  // A wrong address fails before the file is read.
    const ExportFile file = read_export_file(path, {.on_note = print_note});
    file.facts.faults.raise();
    const std::string& fleet = new_name.empty() ? file.header.fleet() : new_name;
    const Client client = connection.resuming_client();
    Progress progress("Storing", file.facts.count, "facts");
    v1::Receipt total;
    file.facts.for_each_batch([&](const Imported<v1::Fact>& batch) {
      for (std::size_t done = 0; done < batch.items.size();) {
        v1::ImportFactsRequest request;
        request.set_parent(fleet_name(fleet));
        request.mutable_facts()->Assign(batch.items.begin() + static_cast<std::ptrdiff_t>(done),
                                        batch.items.end());
        try {
          const v1::Receipt receipt = client.import_facts(request).receipt();
          add_receipt(receipt, total);
          done += receipt.added() + receipt.corrected() + receipt.repeated();
        } catch (const Error& error) {
          if (const auto index = error.index_in("facts")) {
            throw FileError(path, batch.lines.at(done + *index), error.reason());
          }
          throw;
        }
        progress.reach(batch.items[done - 1].sequence());
      }
    });
    fmt::print("Fleet {}: {} stored, and {} there already.\n", quote(fleet),
               count_of(total.added() + total.corrected(), "fact"), total.repeated());
  }
};

}  // namespace

void add_export_command(CommandGroup root) {
  root.add<ExportFacts>("export", "Print all of a fleet's facts, for `import facts`",
                        {"export --fleet demo"});
}

void add_fact_commands(CommandGroup root) {
  std::vector<std::string> contents;
  for (const FactKind& kind : fact_kinds()) {
    if (kind.file_contents != nullptr) {
      contents.emplace_back(kind.file_contents);
    }
  }
  const CommandGroup import =
      root.group("import", fmt::format("Import {} or an export", fmt::join(contents, ", ")));
  for (const FactKind& kind : fact_kinds()) {
    kind.add_commands(root, import);
  }
  import.add<ImportFacts>("facts", "Make a fleet from an export",
                          {"import facts demo.jsonl --fleet copy"});
}

}  // namespace fleettwin::cli
