#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "fleettwin/v1/definition.pb.h"

namespace fleettwin {

class Field;
class Filter;

/// What a measured number's unit is made of, in the fleet's system of units.
enum class Dimension : std::uint8_t {
  kLength,
  kPerLength,
  /// A unit that does not depend on the system, such as microstrain.
  kOther,
};

/// All that the server, the importers and the command line know of one kind of damage model.
struct ModelKind {
  struct NamedQuantity {
    std::string name;
    Dimension dimension;
  };

  /// Its choice in ControlPoint.model.
  v1::ControlPoint::ModelCase field;
  /// Checks that choice and builds the model inside its filter. Throws an Error that names a field
  /// under `field`.
  std::shared_ptr<const Filter> (*build)(const v1::ControlPoint& point,
                                         v1::FleetDefinition::Units units, const Field& field);
  /// What inspections measure, and answers report as crack_size.
  NamedQuantity size{"crack size", Dimension::kLength};
  /// If not, the loads are in a unit that only the definition's author knows.
  bool loads_are_stresses = true;
  /// The built model's sensors, which files of readings may have columns for.
  std::vector<NamedQuantity> sensors;
  /// Says what in a valid choice can hardly be meant. It may be null.
  std::vector<std::string> (*warnings)(const v1::ControlPoint& point,
                                       v1::FleetDefinition::Units units) = nullptr;

  /// The name of `field`, which is also that of its table in a definition and of its template.
  const std::string& key() const;
};

/// Every kind. The first is the default of `fleet init`. Each program links its own definition of
/// this function, so that the tests can substitute theirs.
std::span<const ModelKind> model_kinds();

/// Null if the control point has no model, or one that this program does not know.
const ModelKind* model_kind_of(const v1::ControlPoint& point);

}  // namespace fleettwin
