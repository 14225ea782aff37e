#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "fleettwin/v1/definition.pb.h"
#include "models/coupling/coupling_methods.h"
#include "models/damage/damage_model.h"
#include "models/loads/cycle.h"
#include "models/screening/screening_options.h"
#include "server/twin/definition/field.h"
#include "server/twin/definition/method_definition.h"
#include "server/twin/definition/mission_definition.h"
#include "server/twin/definition/model_kind.h"

namespace fleettwin {

struct ControlPoint {
  std::string name;
  /// The name of the part that it is on.
  std::string part;
  std::string channel;
  Transfer transfer;
  /// The stress on the ground, if the channel does not show it.
  std::optional<double> ground;
  std::size_t particles = 0;
  CouplingOptions coupling;
  /// The coupling group of each tail that has one.
  std::map<std::string, std::string> groups;
  const ModelKind* kind = nullptr;
  std::shared_ptr<const Filter> filter;
  /// About the largest critical size that the prior allows.
  double largest_critical_size = 0;
  /// The method that is meant where none is named. Empty if there is no such method.
  std::string inspection_method;
  /// Of all that a tail's own filter depends on, apart from its facts.
  std::uint64_t digest = 0;

  const DamageModel& model() const { return filter->model(); }

  /// Empty for the tails that are in no group.
  std::string group_of(const std::string& tail) const {
    const auto found = groups.find(tail);
    return found == groups.end() ? "" : found->second;
  }
};

/// A fleet's definition, checked and ready to compute with.
struct FleetModel {
  /// Throws an Error that names the first field at fault, under "definition".
  explicit FleetModel(const v1::FleetDefinition& given);

  /// The place of a control point. An empty name means the only one. Throws if there is none.
  std::size_t find_control_point(const std::string& name, const Field& field) const;
  /// The same among those that have sensors.
  std::size_t find_sensed_point(const std::string& name, const Field& field) const;
  /// The same for a channel, whose full name it returns.
  const std::string& find_channel(const std::string& name, const Field& field) const;

  /// The same for a part, whose full name it returns.
  const std::string& find_part(const std::string& name, const Field& field) const;
  /// The same for a mission, which must be named.
  const Mission& find_mission(const std::string& name, const Field& field) const;
  /// The same for an inspection method, where an empty name means the control point's.
  const Methods::value_type& find_method(const std::string& name, const ControlPoint& point,
                                         const Field& field) const;

  /// Whether some control point's sums depend on the flights before.
  bool has_carryover() const;

  StreamKey stream_key(const std::string& tail, const ControlPoint& point) const {
    return StreamKey::of(definition.seed(), tail, point.name);
  }

  /// Without its tails, which are facts of their own.
  v1::FleetDefinition definition;
  std::vector<ControlPoint> control_points;
  /// Those that the control points read, each once.
  std::vector<std::string> channels;
  Methods methods;
  ScreeningOptions screening;
  std::vector<Mission> missions;
  UsageAssumptions usage;
  std::uint64_t digest = 0;
};

/// Throws an Error if one is no ID, or is there twice.
void check_tail_ids(const std::vector<std::string>& tails, const Field& field);

}  // namespace fleettwin
