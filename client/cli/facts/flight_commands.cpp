#include <google/protobuf/util/time_util.h>

#include "client/cli/facts/fact_kinds.h"
#include "client/cli/facts/file_import.h"
#include "client/cli/options/time_options.h"
#include "client/importers/loads/loads_file.h"
#include "client/importers/recorder/recorder_import.h"

namespace fleettwin::cli {
namespace {

// Says where things stand after an import. A receipt would not do, as the verdict on a flight can
// change with the flights that were sent after it. An empty tail stands for all.
void report_stored_flights(const Client& client, const std::string& fleet, const std::string& tail,
                           const v1::Receipt& receipt) {
  v1::GetDataQualityRequest question;
  question.set_name(fleet_name(fleet));
  v1::DataQuality quality;
  try {
    quality = client.get_data_quality(question);
  } catch (const Error& error) {
    if (error.code() != Code::kUnimplemented) {  // An older server screens nothing.
      throw;
    }
  }
  std::uint64_t stored = 0;
  std::uint64_t quarantined = 0;
  for (const auto& each : quality.tails()) {
    stored += each.flights_flown() - each.missing_flights();
    quarantined += each.quarantined_flights();
  }
  const bool is_first_import = receipt.added() > 0 && receipt.added() == stored;
  print_plausibility(quality.plausibility(),
                     is_first_import || !quality.plausibility().warnings().empty());
  if (quarantined == 0) {
    return;
  }
  v1::ListFlightsRequest request;
  request.set_parent(question.name());
  request.set_tail(tail);
  request.set_status(v1::FlightSummary::QUARANTINED);
  const v1::ListFlightsResponse response = client.list_flights(request);
  QuarantinedRecords records;
  for (const v1::FlightSummary& flight : response.flights()) {
    v1::QuarantinedRecord& record = *records.Add();
    record.set_tail(flight.tail());
    record.set_flight(flight.number());
    *record.mutable_doubts() = flight.doubts();
  }
  warn_of_quarantine(records, fleet, false);
}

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
    const v1::Receipt receipt =
        FileImport<v1::Flight>(import, "flight", send).run(read_loads, connection);
    if (import.dry_run) {
      warn_of_quarantine(receipt.quarantined(), import.fleet, true);
    } else {
      report_stored_flights(connection.resuming_client(), import.fleet, "", receipt);
    }
  }
};

struct ImportRecorder : Options {
  const std::vector<Path>& paths =
      required<std::vector<Path>>("PATH", "Logs, or folders of them, plain or .gz");
  const std::string& fleet = fleet_option();
  const std::string& tail = required("--tail", "The tail that flew them");
  const bool& dry_run = dry_run_option();
  const bool& correct = flag("--correct", "Replace the stored records of the same flights");
  const std::optional<double>& airborne_speed = optional<std::optional<double>>(
      "--airborne-speed", "Knots above which the aircraft flies (50)");
  const std::string& start = optional("--start", "When the log began, if its times have no date");
  TableFormat file_format{*this};

  void run(const ConnectionOptions& connection) const {
    const std::vector<LoggedFlight> flights = read(connection);
    const Client client = connection.resuming_client();
    // Nothing is stored unless the server takes all.
    v1::PlaceFlightsResponse placed = place(client, flights, true);
    if (!dry_run && placed.receipt().added() + placed.receipt().corrected() > 0) {
      placed = place(client, flights, false);
    }
    Table table({"flight", text_column("take-off (UTC)"), "hours", text_column("effect"),
                 text_column("log")});
    for (int i = 0; i < placed.placements_size(); ++i) {
      const auto& placement = placed.placements(i);
      std::string time = google::protobuf::util::TimeUtil::ToString(placement.start_time());
      table.add({std::to_string(placement.number()), time.replace(10, 1, " ").substr(0, 16),
                 fmt::format("{:.2f}", placement.hours()),
                 lower_case(v1::PlaceFlightsResponse::Placement::Effect_Name(placement.effect())),
                 flights[i].file.filename().string()});
    }
    fmt::print("{}{}{}.\n", flights.empty() ? "" : table.aligned() + "\n",
               dry_run ? "Dry run. " : "", describe(placed.receipt(), "flight"));
    if (placed.renumbered_flights() > 0) {
      fmt::print("{} renumbered to make room. Inspections and repairs keep their places.\n",
                 count_of(placed.renumbered_flights(), "later flight"));
    }
    static_cast<void>(std::fflush(stdout));
    if (!flights.empty() && placed.placements(0).number() == 1 &&
        placed.placements(0).effect() == v1::PlaceFlightsResponse::Placement::ADDED) {
      fmt::print(stderr,
                 "note: a log of one row a second misses the peaks of gusts; allow for that in "
                 "the definition\n");
      v1::GetTailRequest request;
      request.set_name(tail_name(fleet, tail));
      if (client.get_tail(request).prior_service().empty()) {
        fmt::print(stderr, "note: {}", note_taken_as_new({tail}));
      }
    }
    if (dry_run) {
      warn_of_quarantine(placed.receipt().quarantined(), fleet, true);
    } else if (!flights.empty()) {
      report_stored_flights(client, fleet, tail, placed.receipt());
    }
  }

 private:
  std::vector<LoggedFlight> read(const ConnectionOptions& connection) const {
    RecorderOptions options{file_format.parsed(), tail};
    options.airborne_speed = airborne_speed.value_or(options.airborne_speed);
    if (!(options.airborne_speed > 0)) {
      throw std::invalid_argument("--airborne-speed must be positive");
    }
    if (!start.empty()) {
      options.start = static_cast<double>(parse_time(start, "--start").seconds());
    }
    v1::GetTailRequest known;
    known.set_name(tail_name(fleet, tail));
    connection.client().get_tail(known);  // A mistyped tail fails before the logs are read.
    RecorderImport import(connection.definition_of(fleet), options);
    for (const Path& path : paths) {
      import.add_path(path);
    }
    return import.finish();
  }

  // The oldest go first, so that later requests renumber nothing of earlier ones.
  v1::PlaceFlightsResponse place(const Client& client, std::span<const LoggedFlight> flights,
                                 bool validate_only) const {
    constexpr std::size_t kRequestBytes = 32 << 20;
    v1::PlaceFlightsResponse all;
    for (std::size_t done = 0; done < flights.size();) {
      v1::PlaceFlightsRequest request;
      request.set_parent(fleet_name(fleet));
      request.set_tail(tail);
      request.set_correction(correct);
      request.set_validate_only(validate_only);
      for (std::size_t i = done, bytes = 0; i < flights.size() && bytes < kRequestBytes; ++i) {
        bytes += (*request.add_flights() = flights[i].flight).ByteSizeLong();
      }
      try {
        const v1::PlaceFlightsResponse more = client.place_flights(request);
        add_receipt(more.receipt(), *all.mutable_receipt());
        all.mutable_placements()->MergeFrom(more.placements());
        all.set_renumbered_flights(std::max(all.renumbered_flights(), more.renumbered_flights()));
      } catch (const Error& error) {
        if (const auto index = error.index_in("flights")) {
          throw FileError(flights[done + *index].file, 0, error.reason());
        }
        throw;
      }
      done += request.flights_size();
    }
    return all;
  }
};

void add_flight_commands(CommandGroup /*root*/, CommandGroup import) {
  import.add<ImportLoads>("loads", "Import flights. A bad file changes nothing",
                          {"import loads client/examples/loads.csv --fleet demo"});
  import.add<ImportRecorder>(
      "recorder", "Import a tail's recorder logs, and number their flights by time",
      {"import recorder client/examples/trainers/logs --fleet trainers --tail N101"});
}

AuditCells audit_flight(const v1::Fact& fact) {
  return {fact.flight().tail(), std::to_string(fact.flight().number())};
}

}  // namespace

FactKind flight_kind() {
  return {v1::Fact::kFlight, "loads", add_flight_commands, audit_flight};
}

}  // namespace fleettwin::cli
