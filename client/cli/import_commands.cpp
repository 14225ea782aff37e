#include <fmt/core.h>

#include <numeric>
#include <span>

#include "client/cli/commands.h"
#include "client/cli/file_notes.h"
#include "client/cli/progress.h"
#include "client/cli/wording.h"
#include "client/importers/inspections_file.h"
#include "client/importers/loads_file.h"
#include "client/importers/readings_file.h"
#include "client/importers/repairs_file.h"
#include "client/library/load_uploader.h"
#include "client/library/receipts.h"

namespace fleettwin {
namespace {

// What the uploader throws serves for any kind of item.
using ItemRefused = FlightRefused;

// Each fault that the server finds costs a few requests.
constexpr std::size_t kMostRefusals = 1000;

// One kind of fact's way from a file to the server.
template <class Item>
struct Import {
  using Read = FactFile<Item> (*)(const std::filesystem::path&, const v1::FleetDefinition&,
                                  const FileOptions&);
  /// Throws ItemRefused if the server refuses one of them.
  using Send = std::function<v1::Receipt(std::span<const Item>, bool validate_only)>;

  const Arguments& arguments;
  std::string noun;
  Send send;
  std::size_t refusals = 0;

  void run(Read read) {
    FactFile<Item> file = read_with_progress(read);
    // A file may take many requests, so all are checked before any is stored.
    v1::Receipt receipt = pass(file, true);
    if (refusals >= kMostRefusals) {
      file.faults.add_last({arguments.file, 0, "the check stopped early, so there may be more"});
    }
    file.faults.raise();
    if (!arguments.dry_run && receipt.added() + receipt.corrected() > 0) {
      receipt = pass(file, false);
    }
    fmt::print("{}{}.\n", arguments.dry_run ? "Dry run. " : "", describe(receipt, noun));
  }

  FactFile<Item> read_with_progress(Read read) const {
    Progress progress("Reading", 0, "lines");
    FileOptions options = arguments.file_options();
    options.on_line = [&](std::size_t line) { progress.reach(line); };
    return read(arguments.file, arguments.definition(), options);
  }

  v1::Receipt pass(FactFile<Item>& file, bool validate_only) {
    Progress progress(validate_only ? "Checking" : "Storing", file.count, noun + "s");
    v1::Receipt total;
    std::size_t done = 0;
    file.for_each_batch([&](const Imported<Item>& batch) {
      add_receipt(validate_only ? check(batch.items, batch.lines, file.faults) : store(batch),
                  total);
      progress.reach(done += batch.items.size());
    });
    return total;
  }

  // The server names one fault in a request, so the items around it are tried again.
  v1::Receipt check(std::span<const Item> items, std::span<const std::size_t> lines,
                    Faults& faults) {
    try {
      return items.empty() || refusals >= kMostRefusals ? v1::Receipt() : send(items, true);
    } catch (const ItemRefused& refusal) {
      ++refusals;
      const std::size_t next = refusal.index() + 1;
      if (!faults.is_listed(lines[next - 1])) {
        faults.add(lines[next - 1], reason_of(refusal),
                   refusal.code() == Code::kAlreadyExists ? "conflict" : "");
      }
      const std::size_t middle = std::midpoint(next, items.size());
      for (const auto& [first, end] :
           {std::pair{std::size_t{0}, next - 1}, {next, middle}, {middle, items.size()}}) {
        check(items.subspan(first, end - first), lines.subspan(first), faults);
      }
      return {};
    }
  }

  v1::Receipt store(const Imported<Item>& batch) const {
    try {
      return send(batch.items, false);
    } catch (const ItemRefused& refusal) {
      throw FileError(
          arguments.file, batch.lines.at(refusal.index()),
          reason_of(refusal) +
              ". The fleet changed after the check, and some of the file may be stored");
    }
  }
};

// `list` is the request's field for the items, which is `noun` with an s.
template <class Item, class Request, class Response>
void import_work(const Arguments& arguments, typename Import<Item>::Read read,
                 const std::string& noun,
                 google::protobuf::RepeatedPtrField<Item>* (Request::*list)(),
                 Response (Client::*call)(const Request&) const) {
  const Client client = arguments.patient_client();
  const auto send = [&](std::span<const Item> items, bool validate_only) {
    Request request;
    request.set_parent(fleet_name(arguments.fleet));
    (request.*list)()->Assign(items.begin(), items.end());
    request.set_correction(arguments.correct);
    request.set_validate_only(validate_only);
    try {
      return (client.*call)(request).receipt();
    } catch (const Error& error) {
      if (const auto index = error.index_in(noun + "s")) {
        throw ItemRefused(error, *index);
      }
      throw;
    }
  };
  Import<Item>{arguments, noun, send}.run(read);
}

}  // namespace

void import_loads(const Arguments& arguments) {
  const Client client = arguments.client();
  const auto send = [&](std::span<const v1::Flight> flights, bool validate_only) {
    LoadUploader uploader(client, arguments.fleet,
                          {.correction = arguments.correct,
                           .validate_only = validate_only,
                           .resume_for = arguments.resume_for});
    for (const v1::Flight& flight : flights) {
      uploader.send(flight);
    }
    return uploader.flush();
  };
  Import<v1::Flight>{arguments, "flight", send}.run(read_loads);
}

void import_inspections(const Arguments& arguments) {
  import_work(arguments, read_inspections_file, "inspection",
              &v1::RecordInspectionsRequest::mutable_inspections, &Client::record_inspections);
}

void import_repairs(const Arguments& arguments) {
  import_work(arguments, read_repairs_file, "repair", &v1::RecordRepairsRequest::mutable_repairs,
              &Client::record_repairs);
}

void import_readings(const Arguments& arguments) {
  import_work(arguments, read_readings_file, "reading",
              &v1::RecordReadingsRequest::mutable_readings, &Client::record_readings);
}

}  // namespace fleettwin
