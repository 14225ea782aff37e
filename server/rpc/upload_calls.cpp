// The calls that take files. They read them with the command line's importers, so a file means the
// same wherever it is given.

#include "client/importers/inspections_file.h"
#include "client/importers/loads/loads_file.h"
#include "client/importers/logbook_file.h"
#include "client/importers/parts_file.h"
#include "client/importers/recorder/recorder_import.h"
#include "client/importers/repairs_file.h"
#include "client/importers/tails_file.h"
#include "fleettwin/v1/upload.pb.h"
#include "proto/resource_name.h"
#include "proto/utf8.h"
#include "server/rpc/api_service.h"

namespace fleettwin {
namespace {

// A small workbook can unpack to very many facts, and one request is held in memory.
constexpr std::size_t kMostUploadedBytes = 256 << 20;
constexpr int kMostNotes = 1000;

// One request's reading of files.
class Upload {
 public:
  template <class Request>
  Upload(const Request& request, const ServedCall& call)
      : call_(call),
        definition_(call.engine.catalog()
                        .fleet(parse_fleet_name(request.parent(), "parent"))
                        .describe()
                        .definition()),
        options_(options_of(request.format())) {
    options_.on_note = [this](const std::filesystem::path& file, const std::string& note) {
      if (response.notes_size() < kMostNotes) {
        response.add_notes(valid_utf8(file.string() + ": " + note));
      }
    };
  }
  Upload(const Upload&) = delete;
  Upload& operator=(const Upload&) = delete;

  const v1::FleetDefinition& definition() const { return definition_; }
  const FileOptions& options() const { return options_; }

  // Runs `work` among the long queries. A fault in a file becomes a refusal of `field`.
  void read(const char* field, const std::function<void()>& work) const {
    try {
      call_.engine.run_query(call_.interrupt, [&](const TwinContext& /*context*/) {
        work();
        return true;
      });
    } catch (const FileError& error) {
      // gRPC drops a status that is much longer.
      constexpr std::size_t kLongestReason = 1500;
      const std::string_view reason = error.what();
      Field(field).refuse(valid_utf8(std::string(reason.substr(0, kLongestReason))) +
                          (reason.size() > kLongestReason ? "…" : ""));
    }
  }

  // Fills `items` from a table, and runs `store`, whose refusal of an item becomes one of its line.
  template <class Item, class Reader>
  void import_table(const v1::File& file, const Reader& reader, const std::string& list,
                    google::protobuf::RepeatedPtrField<Item>& items,
                    const std::function<v1::Receipt()>& store) {
    Field("file.name").require(!file.name().empty());
    FileOptions options = options_;
    options.contents = file.contents();
    std::vector<std::size_t> lines;
    read("file", [&] {
      const FactFile<Item> facts = reader(file.name(), definition_, options);
      facts.faults.raise();
      std::size_t bytes = 0;
      facts.for_each([&](Item item, std::size_t line) {
        if ((bytes += item.ByteSizeLong()) > kMostUploadedBytes) {
          throw FileError(file.name(), 0, "holds too much for one upload; use `fleettwin import`");
        }
        *items.Add() = std::move(item);
        lines.push_back(line);
      });
    });
    try {
      *response.mutable_receipt() = items.empty() ? v1::Receipt() : store();
    } catch (const Error& error) {
      const auto index = error.index_in(list);
      if (!index) {
        throw;
      }
      Field("file").refuse(FileError(file.name(), lines.at(*index), error.reason()).what(),
                           error.code());
    }
  }

  v1::ImportResponse response;

 private:
  static FileOptions options_of(const v1::FileFormat& format) {
    const Field field("format");
    FileOptions options{.decimal = static_cast<DecimalMark>(
                            (field / "decimal").within(format.decimal(), 0, v1::FileFormat::COMMA)),
                        .dates = static_cast<DateOrder>(
                            (field / "dates").within(format.dates(), 0, v1::FileFormat::YMD)),
                        .sheet = format.sheet()};
    for (const v1::FileFormat::Column& column : format.columns()) {
      if (!column.heading().empty()) {
        options.columns[column.name()] = column.heading();
      }
      if (!column.unit().empty()) {
        options.units[column.name()] = column.unit();
      }
    }
    return options;
  }

  const ServedCall& call_;
  v1::FleetDefinition definition_;
  FileOptions options_;
};

static_assert(static_cast<int>(DateOrder::kYearFirst) == v1::FileFormat::YMD &&
              static_cast<int>(DecimalMark::kComma) == v1::FileFormat::COMMA);

// A request for the call that an upload ends in.
template <class Request>
Request request_like(const auto& upload) {
  Request request;
  request.set_parent(upload.parent());
  request.set_correction(upload.correction());
  request.set_validate_only(upload.validate_only());
  return request;
}

// Binds a call that reads a table into the field `list` of a request, and gives that to `record`.
template <class Import, class Request, class Item>
void bind_import(ApiService& api, auto reader, const char* name,
                 google::protobuf::RepeatedPtrField<Item>* (Request::*list)(), auto record) {
  api.writes([=](const Import& request, const ServedCall& call) {
    Upload upload(request, call);
    auto records = request_like<Request>(request);
    upload.import_table(request.file(), reader, name, *(records.*list)(),
                        [&] { return record(records, call).receipt(); });
    return std::move(upload.response);
  });
}

v1::ImportResponse import_recorder_logs(const v1::ImportRecorderLogsRequest& request,
                                        const ServedCall& call) {
  Field("files").require(!request.files().empty());
  call.engine.catalog()
      .fleet(parse_fleet_name(request.parent(), "parent"))
      .tail(request.tail(), Field("tail"));
  Upload upload(request, call);
  RecorderOptions options{upload.options(), request.tail()};
  if (request.has_airborne_speed()) {
    options.airborne_speed = Field("airborne_speed").positive(request.airborne_speed());
  }
  if (request.has_start_time()) {
    options.start =
        static_cast<double>(microseconds_of(request.start_time(), Field("start_time"))) / 1e6;
  }
  auto place = request_like<v1::PlaceFlightsRequest>(request);
  place.set_tail(request.tail());
  upload.read("files", [&] {
    RecorderImport import(upload.definition(), options);
    for (const v1::File& file : request.files()) {
      call.interrupt();
      import.add(file.name(), file.contents(), request.files_size() > 1);
      if (import.bytes() > kMostUploadedBytes) {
        throw FileError(file.name(), 0, "is more than one upload holds; use `fleettwin import`");
      }
    }
    for (LoggedFlight& logged : import.finish()) {
      *place.add_flights() = std::move(logged.flight);
    }
  });
  const auto placed =
      place.flights().empty() ? v1::PlaceFlightsResponse() : place_flights(place, call);
  *upload.response.mutable_receipt() = placed.receipt();
  *upload.response.mutable_placements() = placed.placements();
  upload.response.set_renumbered_flights(placed.renumbered_flights());
  return std::move(upload.response);
}

}  // namespace

void bind_upload_calls(ApiService& api) {
  api.writes(&import_recorder_logs);

  api.writes([](const v1::ImportLoadsRequest& request, const ServedCall& call) {
    Upload upload(request, call);
    auto loads = request_like<v1::StreamLoadsRequest>(request);
    upload.import_table(request.file(), read_loads, "flights", *loads.mutable_flights(), [&] {
      call.engine.fleet_state(upload.definition().name(), false, call.interrupt);
      return call.engine.load_stream(call.caller().name()).take(loads).receipt();
    });
    return std::move(upload.response);
  });

  bind_import<v1::ImportInspectionsRequest>(api, read_inspections_file, "inspections",
                                            &v1::RecordInspectionsRequest::mutable_inspections,
                                            record_inspections);
  bind_import<v1::ImportRepairsRequest>(api, read_repairs_file, "repairs",
                                        &v1::RecordRepairsRequest::mutable_repairs, record_repairs);
  bind_import<v1::ImportPartChangesRequest>(api, read_parts_file, "part_changes",
                                            &v1::RecordPartChangesRequest::mutable_part_changes,
                                            record_part_changes);
  bind_import<v1::ImportTailsRequest>(api, read_tails_file, "tails",
                                      &v1::RecordPriorServiceRequest::mutable_tails,
                                      record_prior_service);
  bind_import<v1::ImportLogbookRequest>(api, read_logbook_file, "entries",
                                        &v1::RecordLogbookRequest::mutable_entries, record_logbook);
}

}  // namespace fleettwin
