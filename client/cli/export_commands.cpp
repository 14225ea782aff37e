#include <fmt/core.h>

#include "client/cli/commands.h"
#include "client/cli/progress.h"
#include "client/importers/export_file.h"
#include "client/library/receipts.h"
#include "proto/suggestion.h"

namespace fleettwin {

void export_facts(const Arguments& arguments) {
  v1::ListFactsRequest request;
  request.set_parent(fleet_name(arguments.fleet));
  request.set_with_loads(true);
  std::optional<Progress> progress;
  std::uint64_t left = 0;
  arguments.client().list_facts(request, [&](const v1::ListFactsResponse& page) {
    if (!progress) {
      progress.emplace("Exporting", page.sequence(), "facts");
      left = page.sequence();
      v1::ExportHeader header;
      header.set_fleettwin_export(kExportFormat);
      header.set_fleet(arguments.fleet);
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

void import_facts(const Arguments& arguments) {
  arguments.client().get_server_status();  // A wrong address fails before the file is read.
  const ExportFile file = read_export_file(arguments.file, arguments.file_options());
  file.facts.faults.raise();
  const std::string& fleet = arguments.fleet.empty() ? file.header.fleet() : arguments.fleet;
  const Client client = arguments.patient_client();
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
          throw FileError(arguments.file, batch.lines.at(done + *index), error.reason());
        }
        throw;
      }
      progress.reach(batch.items[done - 1].sequence());
    }
  });
  fmt::print("Fleet {}: {} stored, and {} there already.\n", quote(fleet),
             count_of(total.added() + total.corrected(), "fact"), total.repeated());
}

}  // namespace fleettwin
