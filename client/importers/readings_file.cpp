#include "client/importers/readings_file.h"

#include <fmt/format.h>

#include "client/importers/bound_columns.h"
#include "client/importers/point_fact_rows.h"

namespace fleettwin {
namespace {

struct SensorColumns {
  std::string name;
  InputTable::Column value;
  std::optional<InputTable::Column> sd;
  /// Only for a size.
  std::optional<BoundColumns> bounds;
};

std::vector<std::string> sensor_names() {
  std::vector<std::string> names;
  for (const auto& sensor : known_sensors()) {
    names.push_back(sensor.name);
  }
  return names;
}

std::vector<SensorColumns> find_sensors(InputTable& table) {
  std::vector<SensorColumns> sensors;
  for (const auto& [name, dimension] : known_sensors()) {
    if (const auto value = table.find(name, quantity_of(dimension))) {
      sensors.push_back({name, *value, table.find_like(name + "_sd", value)});
      if (dimension == Dimension::kLength) {
        sensors.back().bounds.emplace(table, *value);
      }
    }
  }
  if (sensors.empty()) {
    table.refuse_row(
        fmt::format("the header row needs one of the columns {}", fmt::join(sensor_names(), ", ")));
  }
  return sensors;
}

}  // namespace

FactFile<v1::Reading> read_readings_file(const std::filesystem::path& file,
                                         const v1::FleetDefinition& fleet,
                                         const FileOptions& options) {
  Layout layout{sensor_names(), 2};
  layout.columns.insert(layout.columns.begin(), {"tail", "after_flight", "control_point"});
  InputTable table(file, layout, options, units_of(fleet));
  table.set_size_meaning(size_meaning_of(fleet));
  const std::vector<SensorColumns> sensors = find_sensors(table);
  const auto after_flight = table.require("after_flight", Quantity::kCount);
  auto readings =
      read_point_facts<v1::Reading>(table, fleet, after_flight, [&](v1::Reading& reading) {
        reading.set_after_flight(table.whole_number(after_flight, 0));
        for (const auto& [name, value, sd, bounds] : sensors) {
          if (!table.text(value).empty()) {
            auto& component = *reading.add_components();
            component.set_name(name);
            table.refuse_if_merged(value);
            component.set_value(table.number(value));
            if (bounds && bounds->read_beside(table) != Bound::kNone) {
              table.refuse_row("a reading cannot be a bound; import it as an inspection");
            }
            component.set_sd(table.text(sd).empty() ? 0 : table.number(*sd));
            if (!table.text(sd).empty() && component.sd() <= 0) {
              table.refuse(*sd, "must be positive or empty");
            }
          }
        }
        return !reading.components().empty();
      });
  if (readings.count == 0 && readings.faults.count() == 0) {
    readings.faults.add(0, "has no value of any sensor");
  }
  return readings;
}

}  // namespace fleettwin
