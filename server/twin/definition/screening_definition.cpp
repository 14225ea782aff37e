#include "server/twin/definition/screening_definition.h"

namespace fleettwin {
namespace {

ChannelPhysics physics_of(const std::string& channel, const FleetModel& model) {
  ChannelPhysics physics{.transfer = {.gain = 0}, .needs_tension = true};
  for (const ControlPoint& point : model.control_points) {
    if (point.channel != channel) {
      continue;
    }
    physics.needs_tension = physics.needs_tension && point.kind->loads_are_stresses &&
                            point.model().description().loads.grows_by_loads &&
                            point.transfer.gain * physics.transfer.gain >= 0;
    if (std::abs(point.transfer.gain) > std::abs(physics.transfer.gain)) {
      physics.transfer = point.transfer;
      physics.impossible_stress = point.kind->loads_are_stresses
                                      ? kImpossibleStressInMpa * per_mpa(model.definition.units())
                                      : HUGE_VAL;
    }
  }
  physics.is_in_g = channel == "nz";
  // An offset of about the gain shows that the increment over 1 g is sent.
  physics.is_load_factor =
      physics.is_in_g && std::abs(physics.transfer.offset) < std::abs(physics.transfer.gain) / 2;
  return physics;
}

}  // namespace

ScreeningOptions build_screening(const FleetModel& model) {
  const v1::Screening& given = model.definition.screening();
  const Field field("definition.screening");
  ScreeningOptions options;
  for (const std::string& channel : model.channels) {
    options.channels.push_back(physics_of(channel, model));
  }
  for (int i = 0; i < given.skip_size(); ++i) {
    if (given.skip(i) == v1::Doubt::KIND_UNSPECIFIED || !v1::Doubt::Kind_IsValid(given.skip(i))) {
      (field / "skip")[i].refuse("is not a check that this server knows");
    }
    options.skipped.add(static_cast<Check>(given.skip(i)));
  }
  if (given.has_longest_flight_hours()) {
    options.longest_flight_hours =
        (field / "longest_flight_hours").positive(given.longest_flight_hours());
  }
  if (given.has_silent_after_days()) {
    options.silent_after_days = (field / "silent_after_days").positive(given.silent_after_days());
  }
  return options;
}

}  // namespace fleettwin
