#include "client/importers/recorder/recorder_import.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "client/importers/recorder/flight_finder.h"
#include "client/importers/recorder/log_bytes.h"
#include "client/importers/table/formats/disk_file.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

// A card also holds databases, and what operating systems leave on it.
bool is_named_like_log(const std::filesystem::path& file) {
  static const std::set<std::string> extensions{".csv", ".tsv", ".txt", ".log", ".xlsx"};
  std::filesystem::path name = absl::AsciiStrToLower(file.filename().string());
  if (name.extension() == ".gz") {
    name = name.stem();
  }
  return !name.string().starts_with('.') && !name.string().starts_with("~$") &&
         extensions.contains(name.extension().string());
}

// Nothing, or a Garmin's header with no row under it.
bool has_no_rows(std::string_view text) {
  constexpr std::size_t kLongestHeader = 16'384;
  const auto is_line_end = [](char letter) { return letter == '\n' || letter == '\r'; };
  return text.find_first_not_of(" \t\r\n,;\xEF\xBB\xBF") == std::string_view::npos ||
         (text.size() < kLongestHeader && text.starts_with("#airframe_info") &&
          std::ranges::count(text, '\n') < 3 && std::ranges::count_if(text, is_line_end) < 6);
}

}  // namespace

void RecorderImport::try_to(const std::function<void()>& work) {
  try {
    work();
  } catch (const FileError& error) {
    faults_.append(faults_.empty() ? "" : "\n").append(error.what());
  }
}

void RecorderImport::read(const std::filesystem::path& name, std::string text, bool is_last_try) {
  if (has_no_rows(text)) {
    options_.file.on_note(name, "it is empty");
    return;
  }
  // The notes of a log that is read twice are given once.
  std::vector<std::string> notes;
  RecorderOptions options = options_;
  options.file.on_note = [&](const auto& /*file*/, const std::string& note) {
    notes.push_back(note);
  };
  RecorderLog log = read_log(name, text, fleet_, options);
  if (log.date_order != DateOrder::kUnknown) {
    orders_shown_.insert(log.date_order);
  }
  if (log.ambiguous_date && log.date_order != DateOrder::kUnknown) {
    notes.clear();
    options.file.dates = log.date_order;
    log = read_log(name, text, fleet_, options);
  }
  std::vector<v1::Flight> found = find_flights(name, log, options);
  if (log.ambiguous_date && !found.empty() && is_last_try) {
    throw FileError(
        name, log.ambiguous_date->line,
        fmt::format("the date {} may have its day or its month first; say --dates dmy or mdy",
                    quote(log.ambiguous_date->text)));
  }
  if (log.ambiguous_date && !found.empty()) {
    bytes_ += text.size();
    undecided_.push_back({name, std::move(text)});
    return;
  }
  if (found.empty()) {
    notes.emplace_back("it has no flight");
  } else if (log.is_placed_by_start && std::exchange(is_start_taken_, true)) {
    throw FileError(name, 0,
                    "it has only elapsed times, and so has another log; import each by itself, "
                    "with its own --start");
  }
  for (const std::string& note : notes) {
    options_.file.on_note(name, note);
  }
  for (v1::Flight& flight : found) {
    bytes_ += flight.ByteSizeLong();
    flights_.push_back({name, std::move(flight)});
  }
}

void RecorderImport::add(const std::filesystem::path& name, std::string_view bytes,
                         bool is_among_others) {
  if (is_among_others && !is_named_like_log(name)) {
    options_.file.on_note(name, "it is not named like a log, and is passed over");
    return;
  }
  try_to([&] {
    try {
      read(name, clean_log(name, bytes, options_.file), false);
    } catch (const NotALog& error) {
      if (!is_among_others) {
        throw;
      }
      passed_over_.append(passed_over_.empty() ? "" : "\n").append(error.what());
      options_.file.on_note(name, "it has no times and no loads, and is passed over");
    }
  });
}

void RecorderImport::add_path(const std::filesystem::path& path) {
  const bool is_folder = std::filesystem::is_directory(path);
  std::vector<std::filesystem::path> files{path};
  if (is_folder) {
    files.clear();
    for (auto entry = std::filesystem::recursive_directory_iterator(path); entry != end(entry);
         ++entry) {
      if (entry->path().filename().string().starts_with('.')) {
        entry.disable_recursion_pending();
      } else if (entry->is_regular_file()) {
        files.push_back(entry->path());
      }
    }
    std::ranges::sort(files);
  }
  if (files.empty()) {
    try_to([&] { throw FileError(path, 0, "has no files"); });
  }
  for (const std::filesystem::path& name : files) {
    try_to([&] {
      const DiskFile file = DiskFile::open(name);
      add(name, is_folder && !is_named_like_log(name) ? "" : file.read(0, file.size()), is_folder);
    });
  }
}

std::vector<LoggedFlight> RecorderImport::finish() {
  if (orders_shown_.size() == 1) {
    options_.file.dates = *orders_shown_.begin();
  }
  for (Undecided& log : std::exchange(undecided_, {})) {
    try_to([&] { read(log.name, std::move(log.text), true); });
  }
  if (!faults_.empty() || (flights_.empty() && !passed_over_.empty())) {
    throw FileError(faults_.empty() ? passed_over_ : faults_);
  }
  std::ranges::stable_sort(flights_, {}, [](const LoggedFlight& logged) {
    return logged.flight.start_time().seconds();
  });
  return std::move(flights_);
}

}  // namespace fleettwin
