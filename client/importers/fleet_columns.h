#pragma once

#include <map>
#include <string>
#include <vector>

#include "client/importers/table/input_table.h"
#include "server/twin/definition/model_kind.h"

namespace fleettwin {

inline UnitSystem units_of(const v1::FleetDefinition& fleet) {
  return fleet.units() == v1::FleetDefinition::US ? UnitSystem::kUs : UnitSystem::kSi;
}

Quantity quantity_of(Dimension dimension);

/// Unknown unless every control point has a geometry that says the same.
SizeMeaning size_meaning_of(const v1::FleetDefinition& fleet);

/// The sensors of every kind of damage model, each name once.
std::vector<ModelKind::NamedQuantity> known_sensors();

/// The column "tail", whose cells must be the fleet's tails if its definition lists any.
class TailColumn {
 public:
  TailColumn(InputTable& table, const v1::FleetDefinition& fleet);

  std::string read(InputTable& table);
  InputTable::Column column() const { return column_; }

 private:
  InputTable::Column column_;
  std::string fleet_;
  /// In order.
  std::vector<std::string> tails_;
  /// By unknown tail, as finding the nearest name is slow in a large fleet.
  std::map<std::string, std::string> suggestions_;
};

}  // namespace fleettwin
