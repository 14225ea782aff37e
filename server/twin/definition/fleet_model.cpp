#include "server/twin/definition/fleet_model.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "models/inference/digest.h"
#include "proto/defaults.h"
#include "proto/suggestion.h"
#include "server/twin/definition/coupling_definition.h"
#include "server/twin/definition/planning_definition.h"
#include "server/twin/definition/screening_definition.h"

namespace fleettwin {
namespace {

constexpr std::uint32_t kDefaultParticles = 2000;
constexpr int kMostControlPoints = 1000;
constexpr std::size_t kMostParticlesOfTail = 2'000'000;

const ModelKind& require_kind(const v1::ControlPoint& point, const Field& field) {
  const ModelKind* kind = model_kind_of(point);
  if (kind == nullptr) {
    std::string keys;
    for (const ModelKind& known : model_kinds()) {
      const bool is_last = &known == &model_kinds().back();
      keys += (keys.empty() ? "" : is_last ? " or " : ", ") + known.key();
    }
    field.refuse("needs a damage model: " + keys);
  }
  return *kind;
}

Transfer build_transfer(const v1::Transfer& transfer, const Field& field) {
  const double gain = transfer.has_gain() ? (field / "gain").finite(transfer.gain()) : 1;
  if (gain == 0) {
    (field / "gain").refuse("must not be zero");
  }
  return {gain, (field / "offset").finite(transfer.offset())};
}

double largest_critical_size(const DamageModel& model) {
  constexpr std::size_t kDraws = 200;
  return std::ranges::max(
      model.critical_sizes(model.parameters(draw_prior(model, kDraws, {}).scores)));
}

ControlPoint build_control_point(const v1::ControlPoint& given, const v1::FleetDefinition& fleet,
                                 const Field& field) {
  ControlPoint point{.name = (field / "name").id(given.name())};
  if (point.name == "*") {
    (field / "name").refuse("\"*\" stands for the whole tail");
  }
  point.part = given.part().empty() ? point.name : (field / "part").id(given.part());
  point.channel = (field / "stress.channel").id(channel_of(given));
  point.transfer = build_transfer(given.stress(), field / "stress");
  if (given.stress().has_ground()) {
    point.ground = (field / "stress.ground").within(given.stress().ground(), -1e5, 1e5);
  }
  point.particles = given.has_particles() ? given.particles() : kDefaultParticles;
  (field / "particles").within(static_cast<double>(point.particles), 100, 200'000);
  point.coupling = build_coupling(given.coupling(), field / "coupling");
  point.groups = build_groups(fleet, given.coupling(), field / "coupling");
  point.kind = &require_kind(given, field);
  point.filter = point.kind->build(given, fleet.units(), field / point.kind->key());
  point.largest_critical_size = largest_critical_size(point.model());
  if (!can_couple(*point.filter, point.coupling.method)) {
    if (given.coupling().method() != v1::Coupling::METHOD_UNSPECIFIED) {
      (field / "coupling.method")
          .refuse(can_couple(*point.filter, CouplingMethod::kFleet)
                      ? "must be fleet or none for a model with sensors"
                      : "must be none, as a Kalman filter has nothing to share");
    }
    point.coupling.method = CouplingMethod::kNone;
  }

  v1::ControlPoint uncoupled = given;
  uncoupled.clear_coupling();
  uncoupled.clear_inspection_method();
  uncoupled.clear_part();
  point.digest = digest_of(v1::FleetDefinition::Units_Name(fleet.units()),
                           digest_of(uncoupled.SerializeAsString(), fleet.seed()));
  return point;
}

std::size_t find(const std::string& name, std::span<const std::string> known, std::string_view what,
                 const std::string& fleet, const Field& field) {
  if (name.empty() && known.size() > 1) {
    field.refuse(fmt::format("is required, as fleet {} has more than one {}{}", quote(fleet), what,
                             suggest("", known)));
  }
  const auto found = name.empty() ? known.begin() : std::ranges::find(known, name);
  if (found == known.end()) {
    field.refuse(fmt::format("{} {} is not in fleet {}{}", what, quote(name), quote(fleet),
                             suggest(name, known)),
                 Code::kNotFound);
  }
  return found - known.begin();
}

}  // namespace

FleetModel::FleetModel(const v1::FleetDefinition& given) : definition(given) {
  definition.clear_tails();
  const Field field("definition");
  (field / "name").id(definition.name());
  if (given.units() != v1::FleetDefinition::SI && given.units() != v1::FleetDefinition::US) {
    (field / "units").refuse("is required: si (mm, MPa, MPa√m) or us (in, ksi, ksi√in)");
  }
  if (given.control_points().empty() || given.control_points_size() > kMostControlPoints) {
    (field / "control_points").refuse(fmt::format("must number from 1 to {}", kMostControlPoints));
  }
  methods = build_methods(given);
  std::size_t particles = 0;
  for (const v1::ControlPoint& point : given.control_points()) {
    const Field place = (field / "control_points")[control_points.size()];
    if (std::ranges::count(control_points, point.name(), &ControlPoint::name) > 0) {
      (place / "name").refuse(fmt::format("{} is used twice", quote(point.name())));
    }
    control_points.push_back(build_control_point(point, given, place));
    if (particles += control_points.back().particles; particles > kMostParticlesOfTail) {
      (place / "particles")
          .refuse(fmt::format("all control points together may have {}", kMostParticlesOfTail),
                  Code::kResourceExhausted);
    }
    if (!point.inspection_method().empty() || methods.size() == 1) {
      control_points.back().inspection_method =
          find_method(point.inspection_method(), control_points.back(), place / "inspection_method")
              .first;
    }
    if (std::ranges::count(channels, control_points.back().channel) == 0) {
      channels.push_back(control_points.back().channel);
    }
  }
  check_groups(given);
  screening = build_screening(*this);
  missions = build_missions(*this);
  usage = build_usage_assumptions(*this);
  check_planning(given.planning(), field / "planning");
  digest = digest_of(definition.SerializeAsString());
}

bool FleetModel::has_carryover() const {
  return std::ranges::any_of(control_points, [](const ControlPoint& point) {
    return point.model().description().loads.has_carryover;
  });
}

std::size_t FleetModel::find_control_point(const std::string& name, const Field& field) const {
  std::vector<std::string> names(control_points.size());
  std::ranges::transform(control_points, names.begin(), &ControlPoint::name);
  return find(name, names, "control point", definition.name(), field);
}

std::size_t FleetModel::find_sensed_point(const std::string& name, const Field& field) const {
  const auto has_sensors = [](const ControlPoint& point) {
    return !point.model().sensors().empty();
  };
  const auto count = std::ranges::count_if(control_points, has_sensors);
  if (count == 1 && name.empty()) {
    return std::ranges::find_if(control_points, has_sensors) - control_points.begin();
  }
  if (count == 0) {
    field.refuse(fmt::format("no control point of fleet {} has sensors", quote(definition.name())),
                 Code::kFailedPrecondition);
  }
  const std::size_t index = find_control_point(name, field);
  if (!has_sensors(control_points[index])) {
    field.refuse(fmt::format("{} has no sensors; record an inspection instead", quote(name)),
                 Code::kFailedPrecondition);
  }
  return index;
}

const Methods::value_type& FleetModel::find_method(const std::string& name,
                                                   const ControlPoint& point,
                                                   const Field& field) const {
  if (methods.empty()) {
    field.refuse(fmt::format("fleet {} defines no inspection method; add [[inspection_methods]] "
                             "with a POD curve",
                             quote(definition.name())),
                 Code::kFailedPrecondition);
  }
  std::vector<std::string> names(methods.size());
  std::ranges::transform(methods, names.begin(), &Methods::value_type::first);
  return *methods.find(names[find(name.empty() ? point.inspection_method : name, names,
                                  "inspection method", definition.name(), field)]);
}

const std::string& FleetModel::find_channel(const std::string& name, const Field& field) const {
  return channels[find(name, channels, "channel", definition.name(), field)];
}

const std::string& FleetModel::find_part(const std::string& name, const Field& field) const {
  std::vector<std::string> parts;
  for (const ControlPoint& point : control_points) {
    if (std::ranges::count(parts, point.part) == 0) {
      parts.push_back(point.part);
    }
  }
  const std::string& part = parts[find(name, parts, "part", definition.name(), field)];
  return std::ranges::find(control_points, part, &ControlPoint::part)->part;
}

const Mission& FleetModel::find_mission(const std::string& name, const Field& field) const {
  field.require(!name.empty());
  if (const auto found = std::ranges::find(missions, name, &Mission::name);
      found != missions.end()) {
    return *found;
  }
  if (missions.empty()) {
    field.refuse(fmt::format("fleet {} defines no mission; add [[missions]] with {}",
                             quote(definition.name()), quote(name)),
                 Code::kFailedPrecondition);
  }
  std::vector<std::string> names(missions.size());
  std::ranges::transform(missions, names.begin(), &Mission::name);
  return missions[find(name, names, "mission", definition.name(), field)];
}

void check_tail_ids(const std::vector<std::string>& tails, const Field& field) {
  std::set<std::string> seen;
  for (const std::string& tail : tails) {
    if (const Field place = field[seen.size()]; !seen.insert(place.id(tail)).second) {
      place.refuse(fmt::format("tail {} is listed twice", quote(tail)));
    }
  }
}

}  // namespace fleettwin
