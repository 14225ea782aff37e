#include "client/importers/fleet_columns.h"

#include <fmt/core.h>

#include <algorithm>

#include "proto/suggestion.h"

namespace fleettwin {

Quantity quantity_of(Dimension dimension) {
  if (dimension == Dimension::kOther) {
    return Quantity::kOwn;
  }
  return dimension == Dimension::kLength ? Quantity::kLength : Quantity::kPerLength;
}

SizeMeaning size_meaning_of(const v1::FleetDefinition& fleet) {
  const auto are_all = [&](v1::Geometry::ShapeCase shape) {
    return !fleet.control_points().empty() &&
           std::ranges::all_of(fleet.control_points(), [&](const v1::ControlPoint& point) {
             return point.crack().geometry().shape_case() == shape;
           });
  };
  if (are_all(v1::Geometry::kCentreCrack)) {
    return SizeMeaning::kHalfLength;
  }
  return are_all(v1::Geometry::kEdgeCrack) ? SizeMeaning::kWholeLength : SizeMeaning::kUnknown;
}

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

TailColumn::TailColumn(InputTable& table, const v1::FleetDefinition& fleet)
    : column_(table.require("tail")),
      fleet_(fleet.name()),
      tails_(fleet.tails().begin(), fleet.tails().end()) {
  std::ranges::sort(tails_);
}

std::string TailColumn::read(InputTable& table) {
  constexpr std::size_t kMostSuggestions = 100;
  std::string tail = table.name(column_);
  if (tail.empty()) {
    table.refuse_row(
        "tail is empty; write it on this row, as it cannot safely be taken from the row above");
  } else if (!tails_.empty() && !std::ranges::binary_search(tails_, tail)) {
    if (!suggestions_.contains(tail) && suggestions_.size() < kMostSuggestions) {
      suggestions_[tail] = suggest(tail, tails_);
    }
    table.refuse_row(fmt::format("tail {} is not in fleet {}{}", quote(tail), quote(fleet_),
                                 suggestions_.contains(tail) ? suggestions_[tail] : ""));
  }
  return tail;
}

}  // namespace fleettwin
