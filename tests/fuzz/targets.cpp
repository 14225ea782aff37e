#include "tests/fuzz/targets.h"

#include <zip.h>

#include <array>
#include <functional>

#include "client/importers/checks_file.h"
#include "client/importers/definition_file.h"
#include "client/importers/export_file.h"
#include "client/importers/inspections_file.h"
#include "client/importers/loads/loads_file.h"
#include "client/importers/logbook_file.h"
#include "client/importers/parts_file.h"
#include "client/importers/readings_file.h"
#include "client/importers/recorder/recorder_import.h"
#include "client/importers/repairs_file.h"
#include "client/importers/surrogate_files.h"
#include "client/importers/tails_file.h"
#include "models/filters/tempered_filter.h"
#include "server/twin/facts/flight_packing.h"
#include "server/twin/snapshots/filter_snapshot.h"
#include "server/twin/snapshots/load_snapshot.h"
#include "tests/support/files.h"

namespace fleettwin {
namespace {

const ScratchFolder& folder() {
  static const ScratchFolder scratch;
  return scratch;
}

const v1::FleetDefinition& example() {
  static const auto fleet = DefinitionFile(source_path("client/examples/fleet.toml")).definition;
  return fleet;
}

template <class Refusal, class Read>
bool is_read(const Read& read) {
  try {
    read();
    return true;
  } catch (const Refusal&) {
    return false;
  }
}

// The first byte picks the importer.
void read_table(const std::string& file, std::string_view bytes) {
  const std::array<std::function<void()>, 11> importers{
      [&] { read_loads(file, example()).all(); },
      [&] { read_inspections_file(file, example()).all(); },
      [&] { read_readings_file(file).all(); },
      [&] { read_runs_file(file, "", {}); },
      [&] { read_history(file, {}, [](double /*value*/) {}); },
      [&] { read_export_file(file); },
      [&] { read_tails_file(file, example(), {}).all(); },
      [&] { read_logbook_file(file, example(), {}).all(); },
      [&] { read_parts_file(file, example(), {}).all(); },
      [&] { read_repairs_file(file, example(), {}).all(); },
      [&] { read_checks_file(file, example(), {}).all(); }};
  is_read<FileError>(
      importers.at(static_cast<unsigned char>(bytes.front() - '0') % importers.size()));
}

void fuzz_table(std::string_view bytes) {
  if (!bytes.empty()) {
    read_table(folder().write("table", bytes.substr(1)), bytes);
  }
}

// After the first, the bytes are a sheet, its styles and its strings, with a line end between them.
void fuzz_workbook(std::string_view bytes) {
  if (bytes.empty()) {
    return;
  }
  std::vector<std::string> given = split(bytes.substr(1), '\n');
  given.resize(3);
  const std::map<const char*, std::string_view> parts{
      {"_rels/.rels", R"(<R><Relationship Id="a" Type="x/officeDocument" Target="book.xml"/></R>)"},
      {"book.xml", R"(<workbook><sheet name="s" r:id="a"/></workbook>)"},
      {"_rels/book.xml.rels", R"(<R><Relationship Id="a" Type="x/worksheet" Target="0"/>
        <Relationship Id="b" Type="x/styles" Target="1"/>
        <Relationship Id="c" Type="x/sharedStrings" Target="2"/></R>)"},
      {"0", given[0]},
      {"1", given[1]},
      {"2", given[2]}};
  const std::string file = folder().path() / "book.xlsx";
  zip_t* archive = zip_open(file.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
  for (const auto& [name, text] : parts) {
    const zip_int64_t index =
        zip_file_add(archive, name, zip_source_buffer(archive, text.data(), text.size(), 0), 0);
    zip_set_file_compression(archive, index, ZIP_CM_STORE, 0);
  }
  zip_close(archive);
  read_table(file, bytes);
}

// The first byte picks the options.
void fuzz_log(std::string_view bytes) {
  static const auto fleet =
      DefinitionFile(source_path("client/examples/trainers/fleet.toml")).definition;
  if (bytes.empty()) {
    return;
  }
  RecorderOptions options{.tail = "N101"};
  const auto choice = static_cast<unsigned char>(bytes.front());
  if (choice % 2 == 1) {
    options.start = 1.7e9;
  }
  if (choice / 2 % 2 == 1) {
    options.file.columns = {{"time", "t"}, {"nz", "g"}};
  }
  is_read<FileError>([&] {
    RecorderImport import(fleet, options);
    import.add("log_260302_0910.csv", bytes.substr(1), false);
    for (const LoggedFlight& logged : import.finish()) {
      if (!(logged.flight.hours() >= 0) || logged.flight.channels().empty()) {
        throw std::logic_error("a flight lacks its hours or its loads");
      }
    }
  });
}

void fuzz_definition(std::string_view bytes) {
  // Such a definition could name any file on this machine.
  if (bytes.find("file") != std::string_view::npos || bytes.find('\\') != std::string_view::npos) {
    return;
  }
  is_read<FileError>([&] {
    const DefinitionFile file(folder().write("fleet.toml", bytes));
    try {
      const FleetModel model(file.definition);
    } catch (const Error& refusal) {
      throw file.locate(refusal);
    }
  });
}

// Each three bytes set one of the body's, at a place that the first two give.
std::string patched(std::string body, std::string_view patch) {
  for (; patch.size() >= 3; patch.remove_prefix(3)) {
    const auto place =
        static_cast<unsigned char>(patch[0]) + 256U * static_cast<unsigned char>(patch[1]);
    body[place % body.size()] = patch[2];
  }
  return body.substr(0, patch.empty() ? body.size() : static_cast<unsigned char>(patch[0]));
}

struct Stored {
  FleetModel model = [] {
    v1::FleetDefinition small = example();
    small.mutable_control_points(0)->set_particles(100);
    return FleetModel(small);
  }();
  std::vector<Observation> observations{Observation{.measurements = {{1.6, 0.1}}}};
  std::array<std::string, 4> bodies;

  Stored() {
    const Filter& filter = *model.control_points[0].filter;
    const Belief prior = filter.prior(100, {});
    const Belief belief = filter.update(prior, observations[0], {}, never_interrupt);
    v1::Flight flight;
    flight.set_number(1);
    v1::Channel& channel = *flight.add_channels();
    channel.set_name("stress");
    for (const double range : {40.0, 55.5, 120.0}) {
      channel.mutable_cycles()->add_ranges(range);
      channel.mutable_cycles()->add_means(range / 7);
      channel.mutable_cycles()->add_counts(10);
    }
    const auto totals = std::make_shared<FlightTotals>(FlightTotals::of(flight, model));
    bodies = {encode_diagnoses(belief.steps, filter.message(belief, {})),
              encode_particles(prior.particles),
              encode_segment(LoadHistory::Segment({{8, totals}, {16, totals}})),
              pack_flight(flight)};
  }
};

// The bytes are tried as they are, and as changes to sound bodies.
void fuzz_snapshot(std::string_view bytes) {
  static const Stored stored;
  const google::protobuf::LogSilencer silence;
  const ControlPoint& point = stored.model.control_points[0];
  for (const bool is_patch : {false, true}) {
    const auto body = [&](std::size_t kind) {
      return is_patch ? patched(stored.bodies.at(kind), bytes) : std::string(bytes);
    };
    decode_diagnoses(body(0), *point.filter, stored.observations);
    decode_particles(body(1), point, {});
    decode_segment(body(2), stored.model);
    is_read<StoreError>([&] { unpack_flight(body(3)); });
  }
}

}  // namespace

const std::map<std::string, void (*)(std::string_view)>& fuzz_targets() {
  static const std::map<std::string, void (*)(std::string_view)> targets{
      {"definition", fuzz_definition},
      {"log", fuzz_log},
      {"snapshot", fuzz_snapshot},
      {"table", fuzz_table},
      {"workbook", fuzz_workbook}};
  return targets;
}

}  // namespace fleettwin
