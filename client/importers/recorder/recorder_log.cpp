#include "client/importers/recorder/recorder_log.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "client/importers/table/heading.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

// Screening knows it, and quarantines the flight.
constexpr double kMissingValueCode = -9999;

double value_in(const Record& row, const std::optional<LogColumns::Column>& column) {
  return column ? number_in_log(row.text(column->place)) * column->factor : NAN;
}

// Text such as ">2.5" or "OVR" may stand for the flight's largest load, so it is no blank.
bool has_text_for_load(const Record& row, const std::optional<LogColumns::Column>& column) {
  static const std::set<std::string> blanks{"nan", "na", "null", "none", "nodata", "missing"};
  if (!column) {
    return false;
  }
  const std::string& text = row.text(column->place);
  return std::isnan(number_in_log(text)) && text.find_first_not_of("+-.,") != std::string::npos &&
         !blanks.contains(folded_name(text));
}

double ground_mark_in(const Record& row, const std::optional<LogColumns::Column>& column) {
  static const std::map<std::string, double> words{
      {"1", 1}, {"10", 1}, {"true", 1},  {"yes", 1}, {"y", 1}, {"ground", 1}, {"gnd", 1},
      {"0", 0}, {"00", 0}, {"false", 0}, {"no", 0},  {"n", 0}, {"air", 0}};
  const auto found = column ? words.find(folded_name(row.text(column->place))) : words.end();
  return found == words.end() ? NAN : found->second;
}

void check_columns(const std::filesystem::path& name, const FoundTable& table,
                   const LogColumns& columns, const v1::FleetDefinition& fleet) {
  std::vector<std::string> channels;
  bool has_loads = false;
  for (const LogColumns::Channel& channel : columns.channels) {
    channels.push_back(channel.name);
    // A Garmin that logs no load factor still shows that the aircraft flew.
    has_loads = has_loads || channel.column || (columns.is_garmin && channel.name == "nz");
  }
  const std::size_t line = table.header.line;
  if (columns.is_garmin && !has_loads) {
    throw FileError(name, line,
                    fmt::format("the log has a load factor, but fleet {} reads no channel \"nz\"; "
                                "give a control point stress = {{ channel = \"nz\", gain = …, "
                                "ground = … }}",
                                quote(fleet.name())));
  }
  const std::string reason =
      fmt::format("this is no Garmin log, so name its columns: {}{}",
                  columns.time ? "" : "--column time=HEADING ",
                  has_loads ? "" : fmt::format("--column {}=HEADING", fmt::join(channels, "|")));
  if (!columns.time && !has_loads) {
    throw NotALog(name, line, trimmed(reason));
  }
  if (!columns.time || !has_loads) {
    throw FileError(name, line, trimmed(reason));
  }
}

// A G3X says which aircraft it is in.
void check_aircraft(const std::filesystem::path& name, const FoundTable& table,
                    const RecorderOptions& options) {
  constexpr std::string_view kKey = "aircraft_ident=";
  for (const Cell& cell :
       table.preamble.empty() ? std::vector<Cell>() : table.preamble.front().cells) {
    if (!cell.text.starts_with(kKey)) {
      continue;
    }
    std::string ident = cell.text.substr(kKey.size());
    std::erase(ident, '"');
    if (!ident.empty() && folded_name(ident) != folded_name(options.tail)) {
      options.file.on_note(name, fmt::format("the log calls its aircraft {}, and is taken for {}",
                                             quote(ident), quote(options.tail)));
    }
  }
}

// A recorder's clock steps back now and then. Rows that do so all the time have been sorted.
void restore_order(const std::filesystem::path& name, const FileOptions& options,
                   std::vector<RecorderLog::Row>& rows) {
  std::size_t backward = 0;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    backward += rows[i].time < rows[i - 1].time ? 1 : 0;
  }
  if (backward > 10 + rows.size() / 20) {
    std::erase_if(rows, [](const RecorderLog::Row& row) { return std::isnan(row.time); });
    std::ranges::stable_sort(rows, {}, &RecorderLog::Row::time);
    options.on_note(name, "its rows were not in order of time, and have been sorted");
  }
}

// A blocked pitot tube would lose the flight. No tailwind on a runway explains so much for so long.
void replace_failed_airspeed(const std::filesystem::path& name,
                             std::span<const double> ground_speeds, const RecorderOptions& options,
                             std::vector<RecorderLog::Row>& rows) {
  constexpr double kStrongestTailwind = 25;
  constexpr std::size_t kLeastRows = 30;
  std::size_t too_fast = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    too_fast += rows[i].speed <= options.airborne_speed &&
                        ground_speeds[i] > options.airborne_speed + kStrongestTailwind
                    ? 1
                    : 0;
  }
  if (too_fast < kLeastRows) {
    return;
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i].speed = std::fmax(rows[i].speed, ground_speeds[i]);
  }
  options.file.on_note(
      name, "its airspeed is at times far below its ground speed, so the greater is taken");
}

// A switch that sticks on "ground" would lose the flight. No run on the ground is fast for so long.
void drop_stuck_ground_marks(const std::filesystem::path& name, const RecorderOptions& options,
                             std::vector<RecorderLog::Row>& rows) {
  constexpr double kLongestFastRun = 120;  // seconds
  double fast_run = 0;
  for (std::size_t i = 1; i < rows.size() && fast_run <= kLongestFastRun; ++i) {
    const double step = rows[i].time - rows[i - 1].time;
    const bool is_fast_run = rows[i].on_ground == 1 && rows[i].speed > options.airborne_speed;
    fast_run = is_fast_run ? fast_run + (step > 0 && step <= kLongestStep ? step : 0) : 0;
  }
  if (fast_run <= kLongestFastRun) {
    return;
  }
  for (RecorderLog::Row& row : rows) {
    row.on_ground = NAN;
  }
  options.file.on_note(name,
                       "its on_ground stays set at flying speed, so the speed is used instead");
}

// At rest and in level flight the total load factor is 1, and a log spends most of its time so.
// A G1000 writes 0 for that, and a G3X 1.
void make_total(const std::filesystem::path& name, std::size_t channel, bool is_garmin,
                const FileOptions& options, std::vector<RecorderLog::Row>& rows) {
  std::vector<double> values;
  for (const RecorderLog::Row& row : rows) {
    if (std::abs(row.loads[channel]) < 90) {
      values.push_back(row.loads[channel]);
    }
  }
  if (values.empty()) {
    return;
  }
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  const double level = *middle;
  const bool is_said = options.units.contains("nz") && options.units.at("nz") == "none";
  const bool is_increment = !is_said && std::abs(level) < (is_garmin ? 0.5 : 0.15);
  if (!is_garmin && !is_said && !is_increment && std::abs(level - 1) > 0.4) {
    throw FileError(
        name, 0,
        fmt::format("nz is mostly {:.3g}, where a load factor is 1, or 0 as an increment; "
                    "give its unit, as in --unit nz=m/s2, or say --unit nz=none",
                    level));
  }
  if (is_increment && !is_garmin) {
    options.on_note(name, "nz is mostly 0, so it is taken as the increment over 1 g");
  }
  for (RecorderLog::Row& row : rows) {
    // A missing-value code must reach the server as it is, to be known there.
    if (double& load = row.loads[channel]; std::abs(load) < 90) {
      load = std::round((load + (is_increment ? 1 : 0)) * 1e6) / 1e6;
    }
  }
}

}  // namespace

RecorderLog read_log(const std::filesystem::path& name, std::string_view text,
                     const v1::FleetDefinition& fleet, const RecorderOptions& options) {
  FileOptions of_table = options.file;
  of_table.contents = text;
  of_table.columns.clear();
  const FoundTable table = find_table(name, LogColumns::layout(fleet, options.file), of_table);
  const LogColumns columns(name, table, fleet, options.file);
  check_columns(name, table, columns, fleet);
  check_aircraft(name, table, options);

  RecorderLog log{.has_speed_column = columns.airspeed || columns.ground_speed,
                  .longest_period = columns.is_garmin ? 1 : HUGE_VAL};
  for (const LogColumns::Channel& channel : columns.channels) {
    log.channels.push_back(channel.name);
  }
  LogClock clock(name, columns, options);
  std::vector<double> ground_speeds;
  bool has_met_text = false;
  const auto records = table.rows();
  for (Record record; records->next(record);) {
    RecorderLog::Row row{clock.time_of(record), value_in(record, columns.airspeed),
                         value_in(record, columns.altitude),
                         ground_mark_in(record, columns.on_ground)};
    const double ground_speed = value_in(record, columns.ground_speed);
    row.speed = std::isnan(row.speed) ? ground_speed : row.speed;
    const bool is_whole = record.cells.size() + 1 >= table.header.filled();
    for (const LogColumns::Channel& channel : columns.channels) {
      const bool is_text =
          is_whole && !std::isnan(row.time) && has_text_for_load(record, channel.column);
      row.loads.push_back(is_text ? kMissingValueCode : value_in(record, channel.column));
      if (is_text && !std::exchange(has_met_text, true)) {
        options.file.on_note(
            name,
            fmt::format("line {} has text for a load, which is stored as the missing-value code {}",
                        record.line, kMissingValueCode));
      }
    }
    // What has neither is a heading, or the remains of a row.
    const bool has_load =
        !std::ranges::all_of(row.loads, [](double load) { return std::isnan(load); });
    if (!std::isnan(row.time) || (is_whole && (has_load || !std::isnan(row.speed)))) {
      log.rows.push_back(std::move(row));
      ground_speeds.push_back(ground_speed);
    }
  }
  replace_failed_airspeed(name, ground_speeds, options, log.rows);
  log.is_placed_by_start = clock.is_elapsed();
  log.date_order = clock.order();
  log.ambiguous_date = clock.ambiguous();
  if (clock.has_unread_offset()) {
    options.file.on_note(name, "some offsets from UTC cannot be read, so its times may be local");
  }
  restore_order(name, options.file, log.rows);
  drop_stuck_ground_marks(name, options, log.rows);
  if (const auto nz = std::ranges::find(log.channels, "nz"); nz != log.channels.end()) {
    make_total(name, nz - log.channels.begin(), columns.is_garmin, options.file, log.rows);
  }
  return log;
}

}  // namespace fleettwin
