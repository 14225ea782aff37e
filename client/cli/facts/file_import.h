#pragma once

#include <numeric>
#include <span>

#include "client/cli/command.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/quarantine.h"
#include "client/importers/fact_file.h"
#include "client/library/load_uploader.h"
#include "client/library/receipts.h"

namespace fleettwin::cli {

/// The options of each `import` of a table.
struct ImportOptions : Options {
  const char* file_help;
  const Path& file = required<Path>("FILE", file_help);
  const std::string& fleet = fleet_option();
  const bool& dry_run = dry_run_option();
  const bool& correct = flag("--correct", "Replace stored facts that differ");
  TableFormat file_format{*this};
};

/// The uploader's exception, which carries an index, serves for any kind of item.
using ItemRefused = FlightRefused;

/// Takes one file to the server. The server checks all of it before any of it is stored.
template <class Item>
class FileImport {
 public:
  using Read = std::function<FactFile<Item>(const std::filesystem::path&,
                                            const v1::FleetDefinition&, const FileOptions&)>;
  /// Throws ItemRefused if the server refuses one of them.
  using Send = std::function<v1::Receipt(std::span<const Item>, bool validate_only)>;

  FileImport(const ImportOptions& options, std::string noun, Send send)
      : options_(options), noun_(std::move(noun)), send_(std::move(send)) {}

  /// Returns what became of its facts, or would have.
  v1::Receipt run(const Read& read, const ConnectionOptions& connection) {
    FactFile<Item> file = read_with_progress(read, connection);
    v1::Receipt receipt = send_all(file, true);
    if (refusals_ >= kMostRefusals) {
      file.faults.add_last({options_.file, 0, "the check stopped early, so there may be more"});
    }
    file.faults.raise();
    if (!options_.dry_run && receipt.added() + receipt.corrected() > 0) {
      receipt = send_all(file, false);
    }
    fmt::print("{}{}.\n", options_.dry_run ? "Dry run. " : "", describe(receipt, noun_));
    static_cast<void>(std::fflush(stdout));
    return receipt;
  }

 private:
  /// Each fault that the server finds costs a few requests.
  static constexpr std::size_t kMostRefusals = 1000;

  FactFile<Item> read_with_progress(const Read& read, const ConnectionOptions& connection) const {
    Progress progress("Reading", 0, "lines");
    FileOptions options = options_.file_format.parsed();
    options.on_line = [&](std::size_t line) { progress.reach(line); };
    return read(options_.file, connection.definition_of(options_.fleet), options);
  }

  v1::Receipt send_all(FactFile<Item>& file, bool validate_only) {
    Progress progress(validate_only ? "Checking" : "Storing", file.count, noun_ + "s");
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
      return items.empty() || refusals_ >= kMostRefusals ? v1::Receipt() : send_(items, true);
    } catch (const ItemRefused& refusal) {
      ++refusals_;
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
      return send_(batch.items, false);
    } catch (const ItemRefused& refusal) {
      throw FileError(
          options_.file, batch.lines.at(refusal.index()),
          reason_of(refusal) +
              ". The fleet changed after the check, and some of the file may be stored");
    }
  }

  const ImportOptions& options_;
  std::string noun_;
  Send send_;
  std::size_t refusals_ = 0;
};

/// Imports by a unary call. `list` is the request's field for the items, and `field` its name.
template <class Item, class Request, class Response>
void import_records(const ImportOptions& options, const ConnectionOptions& connection,
                    const typename FileImport<Item>::Read& read, const std::string& noun,
                    const std::string& field,
                    google::protobuf::RepeatedPtrField<Item>* (Request::*list)(),
                    Response (Client::*call)(const Request&) const) {
  const Client client = connection.resuming_client();
  const auto send = [&](std::span<const Item> items, bool validate_only) {
    Request request;
    request.set_parent(fleet_name(options.fleet));
    (request.*list)()->Assign(items.begin(), items.end());
    request.set_correction(options.correct);
    request.set_validate_only(validate_only);
    try {
      return (client.*call)(request).receipt();
    } catch (const Error& error) {
      if (const auto index = error.index_in(field)) {
        throw ItemRefused(error, *index);
      }
      throw;
    }
  };
  const v1::Receipt receipt = FileImport<Item>(options, noun, send).run(read, connection);
  warn_of_quarantine(receipt.quarantined(), options.fleet, options.dry_run, noun);
}

}  // namespace fleettwin::cli
