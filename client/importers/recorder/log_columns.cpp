#include "client/importers/recorder/log_columns.h"

#include <fmt/format.h>

#include <map>

#include "client/importers/fleet_columns.h"
#include "client/importers/table/faults.h"
#include "client/importers/table/heading.h"
#include "proto/defaults.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

struct KnownColumn {
  // In order of preference. Garmin's short names come first, and then the G3X's long ones.
  std::vector<std::string> headings;
  // By folded name. None stands for a column whose unit is not read.
  std::map<std::string, double> units;
};

const std::map<std::string, KnownColumn>& known_columns() {
  static const std::map<std::string, double> speeds{
      {"kt", 1},        {"kts", 1},        {"knots", 1},       {"kias", 1},
      {"kn", 1},        {"mph", 0.868976}, {"kmh", 0.539957},  {"kph", 0.539957},
      {"ms", 1.943844}, {"mps", 1.943844}, {"msec", 1.943844}, {"fts", 0.592484}};
  static const std::map<std::string, KnownColumn> columns{
      {"date", {{"Lcl Date", "date", "UTC Date"}}},
      {"time",
       {{"Lcl Time", "time", "timestamp", "datetime", "UTC Time", "UTC", "elapsed"},
        {{"s", 1},
         {"sec", 1},
         {"seconds", 1},
         {"ms", 1e-3},
         {"us", 1e-6},
         {"min", 60},
         {"h", 3600}}}},
      {"utc_offset", {{"UTCOfst", "utc_offset"}}},
      {"airspeed", {{"IAS", "Indicated Airspeed", "airspeed", "KIAS", "CAS"}, speeds}},
      {"ground_speed", {{"GndSpd", "GPS Ground Speed", "ground_speed"}, speeds}},
      {"altitude",
       {{"AltP", "AltInd", "AltB", "AltMSL", "Pressure Altitude", "Baro Altitude", "altitude"},
        {{"ft", 1}, {"feet", 1}, {"ftmsl", 1}, {"ftbaro", 1}, {"m", 3.28084}}}},
      {"on_ground", {{"on_ground", "WOW", "weight on wheels"}}},
      {"nz",
       {{"NormAc", "Normal Acceleration", "nz", "load factor"},
        {{"g", 1},
         {"mg", 1e-3},
         {"ms2", 1 / 9.80665},
         {"ms²", 1 / 9.80665},
         {"fts2", 1 / 32.174},
         {"fts²", 1 / 32.174}}}}};
  return columns;
}

std::vector<std::string> channels_read_by(const v1::FleetDefinition& fleet) {
  std::vector<std::string> names;
  for (const v1::ControlPoint& point : fleet.control_points()) {
    if (std::ranges::count(names, channel_of(point)) == 0) {
      names.push_back(channel_of(point));
    }
  }
  return names;
}

class ColumnFinder {
 public:
  ColumnFinder(const std::filesystem::path& file, const Record& header, const FileOptions& options,
               UnitSystem system)
      : file_(file), line_(header.line), options_(options), system_(system) {
    for (const Cell& cell : header.cells) {
      headings_.emplace_back(cell.text);
    }
  }

  std::optional<std::size_t> place_of(const std::string& heading) const {
    auto found = std::ranges::find(headings_, heading, &Heading::text);
    if (found == headings_.end()) {
      found = std::ranges::find_if(headings_, [&](const Heading& each) {
        return each.is(heading) || each.unit_after(heading);
      });
    }
    return found == headings_.end() ? std::nullopt
                                    : std::optional<std::size_t>(found - headings_.begin());
  }

  std::optional<LogColumns::Column> find(const std::string& name) const {
    const auto known = known_columns().find(name);
    const auto mapped = options_.columns.find(name);
    std::vector<std::string> wanted{mapped != options_.columns.end() ? mapped->second : name};
    if (mapped == options_.columns.end() && known != known_columns().end()) {
      wanted = known->second.headings;
    }
    for (const std::string& heading : wanted) {
      if (const auto place = place_of(heading)) {
        const Heading& found = headings_[*place];
        return LogColumns::Column{*place,
                                  factor_of(name, found.unit_after(heading).value_or(found.unit))};
      }
    }
    if (mapped != options_.columns.end()) {
      std::vector<std::string> texts(headings_.size());
      std::ranges::transform(headings_, texts.begin(), &Heading::text);
      throw FileError(file_, line_,
                      fmt::format("there is no column {} for {}{}", quote(mapped->second), name,
                                  suggest(mapped->second, texts)));
    }
    return std::nullopt;
  }

 private:
  double factor_of(const std::string& name, const std::string& in_heading) const {
    const auto said = options_.units.find(name);
    const std::string& unit = said != options_.units.end() ? said->second : in_heading;
    if (unit.empty() || unit == "none") {
      return 1;
    }
    if (const auto known = known_columns().find(name); known != known_columns().end()) {
      const auto& units = known->second.units;
      if (const auto found = units.find(folded_name(unit)); found != units.end()) {
        return found->second;
      }
      // The brackets of a date or a time mostly give its form.
      if (units.empty() || (name == "time" && said == options_.units.end())) {
        return 1;
      }
    } else if (const auto factor = conversion(unit, Quantity::kStress, system_);
               factor || name != "stress") {
      return factor.value_or(1);
    }
    throw FileError(file_, line_,
                    fmt::format("{} is not a unit of {}; say --unit {}=UNIT, or none", quote(unit),
                                name, name));
  }

  const std::filesystem::path& file_;
  std::size_t line_;
  const FileOptions& options_;
  UnitSystem system_;
  std::vector<Heading> headings_;
};

}  // namespace

Layout LogColumns::layout(const v1::FleetDefinition& fleet, const FileOptions& options) {
  Layout layout{channels_read_by(fleet)};
  for (const auto& [name, known] : known_columns()) {
    layout.columns.insert(layout.columns.end(), known.headings.begin(), known.headings.end());
  }
  for (const auto& [name, heading] : options.columns) {
    layout.columns.push_back(heading);
  }
  return layout;
}

LogColumns::LogColumns(const std::filesystem::path& file, const FoundTable& table,
                       const v1::FleetDefinition& fleet, const FileOptions& options) {
  std::vector<std::string> names = channels_read_by(fleet);
  const ColumnFinder finder(file, table.header, options, units_of(fleet));
  for (const std::string& name : names) {
    channels.push_back({name, finder.find(name)});
  }
  for (const auto& [name, known] : known_columns()) {
    names.push_back(name);
  }
  for (const auto* given : {&options.columns, &options.units}) {
    for (const auto& [name, value] : *given) {
      if (std::ranges::count(names, name) == 0) {
        throw FileError(
            file, 0,
            fmt::format("a log has no column called {}{}", quote(name), suggest(name, names)));
      }
    }
  }
  date = finder.find("date");
  time = finder.find("time");
  airspeed = finder.find("airspeed");
  ground_speed = finder.find("ground_speed");
  altitude = finder.find("altitude");
  on_ground = finder.find("on_ground");
  const auto utc = finder.place_of("UTC Time");
  if (time && utc != time->place) {
    utc_offset = finder.find("utc_offset");
    utc_time = utc ? std::optional(Column{*utc}) : std::nullopt;
  }
  is_garmin =
      finder.place_of("Lcl Time") || finder.place_of("NormAc") ||
      (!table.preamble.empty() && table.preamble.front().text(0).starts_with("#airframe_info"));
}

}  // namespace fleettwin
