#include "client/importers/point_fact_files.h"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <set>

#include "client/importers/external_sorter.h"
#include "client/importers/fleet_columns.h"
#include "client/importers/table/values/numbers.h"
#include "server/twin/definition/model_kind.h"

namespace fleettwin {
namespace {

// The layout of a file of point facts, with its own columns after the shared ones.
Layout point_fact_layout(std::vector<std::string> own) {
  own.insert(own.begin(), {"tail", "after_flight", "control_point"});
  return {std::move(own), 2};
}

// Reads the identity of each row's point fact: its tail, flight and control point. `read_rest`
// fills in the rest, and returns false to skip the row. The facts keep the file's order.
template <class Fact>
FactFile<Fact> read_point_facts(InputTable& table, const v1::FleetDefinition& fleet,
                                const std::function<bool(Fact&)>& read_rest) {
  TailColumn tail(table, fleet);
  const auto after_flight = table.require("after_flight", Quantity::kCount);
  const auto control_point = table.find("control_point");

  const auto in_order = std::make_shared<ExternalSorter>(table.faults().file());
  ExternalSorter by_identity(table.faults().file());
  std::size_t count = 0;
  while (table.next_leaving_faults()) {
    Fact fact;
    fact.set_tail(tail.read(table));
    fact.set_after_flight(table.whole_number(after_flight, 0));
    if (read_rest(fact) && table.is_sound()) {
      const std::string point = table.name(control_point);
      by_identity.add({fmt::format("{}\t{}\t{}", fact.tail(), fact.after_flight(),
                                   fleet.control_points_size() == 1 ? "" : point),
                       table.line(), fact.SerializeAsString()});
      fact.set_control_point(point);
      in_order->add({"", table.line(), fact.SerializeAsString()});
      ++count;
    }
  }
  // Conflicting rows are found here, as the server would miss those in different requests.
  ExternalSorter::Entry first;
  by_identity.for_each([&](const ExternalSorter::Entry& entry) {
    if (entry.key != first.key) {
      first = entry;
    } else if (entry.bytes != first.bytes) {
      table.faults().add(entry.line, fmt::format("this tail, flight and control point are on line "
                                                 "{} too, with different values",
                                                 first.line));
    }
  });
  return {table.faults(), count, in_line_order<Fact>(in_order)};
}

Quantity quantity_of(Dimension dimension) {
  if (dimension == Dimension::kOther) {
    return Quantity::kOwn;
  }
  return dimension == Dimension::kLength ? Quantity::kLength : Quantity::kPerLength;
}

// "N/A" and "-" are not here, as they may mean that no one looked.
v1::UnsizedFinding unsized_by(const std::string& word) {
  static const std::set<std::string> nothing{
      "nd",          "ndd",          "ncf",          "nff",           "nofaultfound",
      "nil",         "none",         "miss",         "nothing",       "nothingfound",
      "nocrack",     "nocracks",     "nocrackfound", "nocracksfound", "nocrackdetected",
      "notdetected", "nonedetected", "nodefect",     "nodefectfound", "nodefectdetected",
      "noindication"};
  static const std::set<std::string> found{"found", "crack", "crackfound", "hit", "detected"};
  if (nothing.contains(word)) {
    return v1::NOTHING_FOUND;
  }
  return found.contains(word) ? v1::CRACK_FOUND : v1::UNSIZED_FINDING_UNSPECIFIED;
}

// A length, unless every control point measures its damage in the same other dimension.
Quantity quantity_of_sizes(const v1::FleetDefinition& fleet) {
  std::set<Dimension> dimensions;
  for (const v1::ControlPoint& point : fleet.control_points()) {
    const ModelKind* kind = model_kind_of(point);
    dimensions.insert(kind == nullptr ? Dimension::kLength : kind->size.dimension);
  }
  return dimensions.size() == 1 ? quantity_of(*dimensions.begin()) : Quantity::kLength;
}

class FindingColumns {
 public:
  FindingColumns(InputTable& table, const v1::FleetDefinition& fleet, EmptySize empty_size)
      : finding_(table.find("finding")), empty_size_(empty_size) {
    const Quantity size = quantity_of_sizes(fleet);
    crack_size_ = finding_ ? table.find("crack_size", size) : table.require("crack_size", size);
    sd_ = table.find_like("sd", crack_size_);
  }

  // Returns false for a row to skip.
  bool read(InputTable& table, v1::Inspection& inspection) const {
    const v1::UnsizedFinding said = unsized_by(table.word(finding_));
    const bool says_sized = table.word(finding_) == "sized";
    if (said == kUnsaid && !says_sized && !table.text(finding_).empty()) {
      table.refuse(*finding_, "must be sized, nothing or found");
    }
    const v1::UnsizedFinding in_place = unsized_by(table.word(crack_size_));
    if (in_place != kUnsaid) {
      if (says_sized || (said != kUnsaid && said != in_place)) {
        table.refuse(*crack_size_, "must agree with the finding");
      }
      inspection.set_unsized(in_place);
    } else if (!table.text(crack_size_).empty()) {
      if (said == v1::NOTHING_FOUND) {
        table.refuse(*crack_size_, "must be empty where nothing was found");
      }
      inspection.set_crack_size(read_size(table));
    } else if (said != kUnsaid) {
      inspection.set_unsized(said);
    } else if (!table.text(finding_).empty()) {
      if (says_sized) {
        table.refuse_row("crack_size is empty, but the finding is sized");
      }
    } else if (!read_empty(table, inspection)) {
      return false;
    }
    // A sheet's sd is often filled down, whatever was found.
    if (!table.text(sd_).empty() && inspection.unsized() != v1::NOTHING_FOUND) {
      inspection.set_sd(table.number(*sd_));
    }
    return true;
  }

 private:
  static constexpr auto kUnsaid = v1::UNSIZED_FINDING_UNSPECIFIED;

  double read_size(InputTable& table) const {
    const InputTable::Column column = crack_size_.value();
    if (!is_number(split_unit(table.text(column)).first)) {
      table.refuse(column, "must be a finite number, ND or found");
    } else if (sd_ == column + 1 && table.may_be_split(column)) {
      table.refuse_row(fmt::format("\"{},{}\" may be one size with a decimal comma; put that in "
                                   "quotes, or say --decimal point",
                                   table.text(column), table.text(sd_)),
                       "split size");
    }
    return table.number(column);
  }

  // An empty size means "nothing found" only if the user says so, as that lengthens a life.
  bool read_empty(InputTable& table, v1::Inspection& inspection) const {
    if (empty_size_ == EmptySize::kRefuse) {
      table.refuse_row(
          "crack_size is empty; write a size, ND or found, or say what that means with "
          "--empty-size nothing, found or skip");
    }
    inspection.set_unsized(empty_size_ == EmptySize::kNothingFound ? v1::NOTHING_FOUND
                                                                   : v1::CRACK_FOUND);
    return empty_size_ != EmptySize::kSkip;
  }

  std::optional<InputTable::Column> finding_;
  std::optional<InputTable::Column> crack_size_;
  std::optional<InputTable::Column> sd_;
  EmptySize empty_size_;
};

// The sensors of every kind of damage model, each name once.
std::vector<ModelKind::NamedQuantity> known_sensors() {
  std::vector<ModelKind::NamedQuantity> sensors;
  for (const ModelKind& kind : model_kinds()) {
    for (const ModelKind::NamedQuantity& sensor : kind.sensors) {
      if (std::ranges::count(sensors, sensor.name, &ModelKind::NamedQuantity::name) == 0) {
        sensors.push_back(sensor);
      }
    }
  }
  return sensors;
}

struct SensorColumns {
  std::string name;
  InputTable::Column value;
  std::optional<InputTable::Column> sd;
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
    }
  }
  if (sensors.empty()) {
    table.refuse_row(
        fmt::format("the header row needs one of the columns {}", fmt::join(sensor_names(), ", ")));
  }
  return sensors;
}

}  // namespace

FactFile<v1::Inspection> read_inspections_file(const std::filesystem::path& file,
                                               const v1::FleetDefinition& fleet,
                                               const FileOptions& options) {
  InputTable table(file, point_fact_layout({"crack_size", "sd", "finding", "method"}), options,
                   units_of(fleet));
  const FindingColumns findings(table, fleet, options.empty_size);
  const auto method = table.find("method");
  return read_point_facts<v1::Inspection>(table, fleet, [&](v1::Inspection& inspection) {
    inspection.set_method(table.name(method));
    return findings.read(table, inspection);
  });
}

FactFile<v1::Repair> read_repairs_file(const std::filesystem::path& file,
                                       const v1::FleetDefinition& fleet,
                                       const FileOptions& options) {
  InputTable table(file, point_fact_layout({"kind"}), options);
  // Taken for repairs, a file of inspections or readings would wipe out every crack in it.
  const bool has_findings = table.has("crack_size", Quantity::kLength) || table.has("finding") ||
                            std::ranges::any_of(known_sensors(), [&](const auto& sensor) {
                              return table.has(sensor.name, Quantity::kLength);
                            });
  const auto kind = has_findings ? table.require("kind") : table.find("kind");
  return read_point_facts<v1::Repair>(table, fleet, [&](v1::Repair& repair) {
    if (const std::string word = table.word(kind); word == "replacement" || word == "replaced") {
      repair.set_kind(v1::Repair::REPLACEMENT);
    } else if (kind && word != "repair" && word != "repaired") {
      table.refuse(*kind, "must be repair or replacement");
    }
    return true;
  });
}

FactFile<v1::Reading> read_readings_file(const std::filesystem::path& file,
                                         const v1::FleetDefinition& fleet,
                                         const FileOptions& options) {
  InputTable table(file, point_fact_layout(sensor_names()), options, units_of(fleet));
  const std::vector<SensorColumns> sensors = find_sensors(table);
  auto readings = read_point_facts<v1::Reading>(table, fleet, [&](v1::Reading& reading) {
    for (const auto& [name, value, sd] : sensors) {
      if (!table.text(value).empty()) {
        auto& component = *reading.add_components();
        component.set_name(name);
        component.set_value(table.number(value));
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
