#pragma once

#include <set>
#include <string>
#include <vector>

#include "client/importers/recorder/recorder_options.h"
#include "client/importers/table/faults.h"
#include "fleettwin/v1/definition.pb.h"
#include "fleettwin/v1/loads.pb.h"

namespace fleettwin {

struct LoggedFlight {
  std::filesystem::path file;
  /// As PlaceFlights takes it.
  v1::Flight flight;
};

/// Finds the flights in one tail's recorder logs, which may come in any order.
/// docs/guides/recorders.md says what is read, and how.
class RecorderImport {
 public:
  RecorderImport(v1::FleetDefinition fleet, RecorderOptions options)
      : fleet_(std::move(fleet)), options_(std::move(options)) {}

  /// If it `is_among_others`, a file that is plainly no log is passed over with a note.
  void add(const std::filesystem::path& name, std::string_view bytes, bool is_among_others);
  /// The same for a file on disk, or for all in and below a folder.
  void add_path(const std::filesystem::path& path);

  /// About what it holds in memory.
  std::size_t bytes() const { return bytes_; }

  /// In order of time. Throws a FileError that lists every log that cannot be read, as a flight
  /// that is left out would lengthen a life.
  std::vector<LoggedFlight> finish();

 private:
  struct Undecided {
    std::filesystem::path name;
    std::string text;
  };

  void read(const std::filesystem::path& name, std::string text, bool is_last_try);
  void try_to(const std::function<void()>& work);

  v1::FleetDefinition fleet_;
  RecorderOptions options_;
  std::vector<LoggedFlight> flights_;
  std::size_t bytes_ = 0;
  /// Logs whose dates may be in either order, until the others have shown theirs.
  std::vector<Undecided> undecided_;
  std::set<DateOrder> orders_shown_;
  bool is_start_taken_ = false;
  /// Each is a FileError's message on a line. Files that are no logs are faults if nothing else
  /// flew.
  std::string faults_;
  std::string passed_over_;
};

}  // namespace fleettwin
