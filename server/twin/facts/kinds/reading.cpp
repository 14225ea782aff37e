// What the sensors of a control point read after a flight.

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "models/inference/evidence.h"
#include "proto/suggestion.h"
#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

const Sensor& find_sensor(const ControlPoint& point, const std::string& name, const Field& field) {
  const std::span<const Sensor> sensors = point.model().sensors();
  const auto found = std::ranges::find(sensors, name, &Sensor::name);
  if (found == sensors.end()) {
    std::vector<std::string> known(sensors.size());
    std::ranges::transform(sensors, known.begin(), &Sensor::name);
    field.refuse(
        fmt::format("{} has no sensor {}{}", quote(point.name), quote(name), suggest(name, known)));
  }
  return *found;
}

class ReadingRules final : public TypedPointRules<v1::Reading> {
 public:
  ReadingRules()
      : TypedPointRules({FactKind::kReading, v1::Fact::READING, v1::Fact::kReading, "reading",
                         FactScope::kControlPoint}) {}

  void observe(const PointFact& fact, const FleetModel& /*model*/, const ControlPoint& point,
               Observation& observation) const override {
    const auto sensors = point.model().sensors();
    for (const auto& component : fact.as<v1::Reading>().components()) {
      const auto sensor = std::ranges::find(sensors, component.name(), &Sensor::name);
      observation.sensor_values.push_back(
          {static_cast<std::size_t>(sensor - sensors.begin()),
           sensor->is_magnitude ? std::abs(component.value()) : component.value(),
           component.sd() > 0 ? component.sd() : sensor->sd});
    }
  }

  int precedence() const override { return 1; }

 private:
  const std::string& find_subject(const FleetModel& model, const std::string& name,
                                  const Field& field) const override {
    return model.control_points[model.find_sensed_point(name, field / "control_point")].name;
  }

  // A sensor's default sd is not stored, as it is a setting that users revise.
  v1::Reading checked_body(const v1::Reading& given, const FleetModel& /*model*/,
                           const ControlPoint& point, const Field& field) const override {
    (field / "components").require(!given.components().empty());
    std::map<std::string, v1::Reading::Component> by_name;
    for (const auto& component : given.components()) {
      const Field place = (field / "components")[by_name.size()];
      const Sensor& sensor = find_sensor(point, component.name(), place / "name");
      (place / "value").require(component.has_value());
      if (const double value = (place / "value").finite(component.value());
          value < sensor.least || value > sensor.most) {
        (place / "value")
            .refuse(fmt::format(
                "a {} of {} is impossible at {}, where it lies from {:g} to {:g}; check its unit",
                sensor.name, value, quote(point.name), sensor.least, sensor.most));
      }
      const auto [entry, is_first] = by_name.try_emplace(sensor.name);
      if (!is_first) {
        (place / "name").refuse(fmt::format("{} is given twice", quote(sensor.name)));
      }
      entry->second.set_name(sensor.name);
      entry->second.set_value(component.value());
      if (component.sd() != 0) {
        entry->second.set_sd(
            (place / "sd").within(component.sd(), 1e-6 * sensor.sd, 1e6 * sensor.sd));
      }
    }
    v1::Reading body;
    for (const auto& [name, component] : by_name) {
      *body.add_components() = component;
    }
    return body;
  }

  void check_still_valid(const PointFact& fact, const FleetModel& /*changed*/,
                         const ControlPoint& point) const override {
    for (const auto& component : fact.as<v1::Reading>().components()) {
      if (std::ranges::count(point.model().sensors(), component.name(), &Sensor::name) == 0) {
        refuse_definition(fact, "have no sensor for");
      }
    }
  }
};

}  // namespace

const TypedPointRules<v1::Reading>& reading_rules() {
  static const ReadingRules rules;
  return rules;
}

}  // namespace fleettwin
