#include "server/twin/definition/plausibility.h"

#include <fmt/core.h>

#include "proto/suggestion.h"
#include "server/twin/definition/screening_definition.h"

namespace fleettwin {
namespace {

// The loads that a life is counted in, and the lives between which it is believable.
struct LifeScale {
  std::string unit;
  double shortest;
  double longest;
};

bool has_implied_life(const ControlPoint& point) {
  return point.kind->loads_are_stresses && point.model().description().loads.grows_by_loads;
}

void add_life(const ControlPoint& point, const LoadTotals& loads, const LifeScale& scale,
              std::vector<std::string>& warnings, v1::Plausibility& answer) {
  const double life = median_life(point.model(), loads);
  auto& implied = *answer.add_lives();
  implied.set_control_point(point.name);
  implied.set_unit(scale.unit);
  if (!std::isfinite(life)) {
    warnings.push_back(fmt::format("{} do no damage; check the loads' sign and unit", scale.unit));
    return;
  }
  implied.set_life(life);
  if (life < scale.shortest || life > scale.longest) {
    warnings.push_back(fmt::format(
        "a life of {:.2g} {} is absurdly {}; check the units of the rate, the sizes and the loads",
        life, scale.unit, life < scale.shortest ? "short" : "long"));
  }
}

void add_nominal_life(const ControlPoint& point, v1::FleetDefinition::Units units,
                      std::vector<std::string>& warnings, v1::Plausibility& answer) {
  if (point.channel != "nz") {
    const double range = units == v1::FleetDefinition::US ? 15 : 100;
    const Cycle cycle = Cycle::from_ratio(range, 0.1, 1);
    add_life(point, point.model().summarise({&cycle, 1}),
             {fmt::format("cycles of {} {} at R = 0.1", range, stress_unit(units)), 100, 1e9},
             warnings, answer);
    return;
  }
  constexpr double kLimitLoadFactor = 3.8;  // Of the normal category.
  const auto stress_at = [&](double g) { return point.transfer.gain * g + point.transfer.offset; };
  warn_of_stress("the stress at 3.8 g", stress_at(kLimitLoadFactor), units, warnings);
  if (!point.ground) {
    warnings.emplace_back(
        "a parked aircraft reads 1 g, so without stress.ground its flights lack their "
        "ground-air-ground cycle, and its life comes out too long");
  }
  const double ground = point.ground.value_or(stress_at(1));
  const std::array flight{
      Cycle{std::abs(stress_at(1.5) - ground), (stress_at(1.5) + ground) / 2, 1},
      point.transfer({0.5, 1, 20})};
  add_life(point, point.model().summarise(flight),
           {"nominal flights (to 1.5 g, with 20 gusts of ±0.25 g)", 10, 1e6}, warnings, answer);
}

// `add(index, warnings, answer)` adds a control point's life, if it has one.
template <class AddLife>
v1::Plausibility check_each_point(const FleetModel& model, const AddLife& add) {
  v1::Plausibility answer;
  for (std::size_t index = 0; index < model.control_points.size(); ++index) {
    std::vector<std::string> warnings;
    if (has_implied_life(model.control_points[index])) {
      add(index, warnings, answer);
    }
    for (const std::string& warning : warnings) {
      answer.add_warnings(
          fmt::format("at {}, {}", quote(model.control_points[index].name), warning));
    }
  }
  return answer;
}

}  // namespace

double median_life(const DamageModel& model, const LoadTotals& flights) {
  const Columns parameters = model.parameters(Columns(1, model.score_kinds().size()));
  return model.remaining_flights(parameters, model.initial_state(parameters), {flights, HUGE_VAL},
                                 Columns(1, model.life_noise_count()).values())[0];
}

void warn_of_stress(std::string_view what, double stress, v1::FleetDefinition::Units units,
                    std::vector<std::string>& warnings) {
  if (std::abs(stress) >= kImpossibleStressInMpa * per_mpa(units)) {
    warnings.push_back(fmt::format("{} is {:g} {}, which is beyond any metal; check its unit", what,
                                   stress, stress_unit(units)));
  }
}

v1::Plausibility plausibility_of(const FleetModel& model) {
  const auto units = model.definition.units();
  return check_each_point(model, [&](std::size_t index, auto& warnings, auto& answer) {
    const ControlPoint& point = model.control_points[index];
    if (point.kind->warnings != nullptr) {
      warnings =
          point.kind->warnings(model.definition.control_points(static_cast<int>(index)), units);
    }
    warn_of_stress("stress.offset", point.transfer.offset, units, warnings);
    warn_of_stress("stress.ground", point.ground.value_or(0), units, warnings);
    add_nominal_life(point, units, warnings, answer);
  });
}

v1::Plausibility plausibility_under(const FleetModel& model, std::span<const LoadTotals> recorded) {
  return check_each_point(model, [&](std::size_t index, auto& warnings, auto& answer) {
    if (recorded[index].flights > 0) {
      add_life(model.control_points[index], recorded[index],
               {"flights like those recorded", 10, 1e6}, warnings, answer);
    }
  });
}

}  // namespace fleettwin
