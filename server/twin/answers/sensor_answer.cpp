#include "server/twin/answers/sensor_answer.h"

#include <map>

namespace fleettwin {
namespace {

// Under a Kalman filter, a measured size is one more value of the first sensor.
std::vector<v1::Sensed> sensed_in(const FilterStep& step, const TailTwin& twin,
                                  const DamageModel& model) {
  const auto& [observation, diagnosis] = step;
  std::vector<v1::Sensed> all;
  for (const SensorForecast& expected : diagnosis.sensors.forecasts) {
    const SensorValue value = all.size() < observation.sensor_values.size()
                                  ? observation.sensor_values[all.size()]
                                  : SensorValue{0, observation.main_measurement().size};
    v1::Sensed& sensed = all.emplace_back();
    sensed.set_name(model.sensors()[value.sensor].name);
    sensed.set_after_flight(twin.number_at(observation.after_flight));
    sensed.set_value(value.value);
    sensed.set_expected(expected.mean);
    sensed.set_expected_sd(expected.sd);
  }
  return all;
}

}  // namespace

v1::Damage describe_damage(const FleetModel& fleet, std::size_t index) {
  const auto& [name, dimension] = fleet.control_points[index].kind->size;
  v1::Damage damage;
  damage.set_name(name);
  damage.set_unit(std::string(dimension == Dimension::kPerLength ? "1/" : "") +
                  length_unit(fleet.definition));
  return damage;
}

void add_sensors(const TailTwin& twin, std::size_t index, v1::ControlPointTwin& answer) {
  const DamageModel& model = twin.fleet->control_points[index].model();
  const std::vector<FilterStep>& steps = twin.points[index].posterior->steps;
  std::map<std::string, v1::Sensed> last;
  for (auto step = steps.rbegin(); step != steps.rend() && last.size() < model.sensors().size();
       ++step) {
    for (const v1::Sensed& sensed : sensed_in(*step, twin, model)) {
      last.try_emplace(sensed.name(), sensed);
    }
  }
  for (const auto& [name, sensed] : last) {
    *answer.add_sensors() = sensed;
  }
}

void add_events(const TailTwin& twin, std::size_t index, Sequence after,
                google::protobuf::RepeatedPtrField<v1::Event>& events) {
  const ControlPoint& point = twin.fleet->control_points[index];
  for (const auto& [alarm, known_at] : twin.points[index].alarms) {
    const auto [flight, kind] = alarm;
    if (known_at <= after) {
      continue;
    }
    const FilterStep& step = *std::ranges::lower_bound(
        twin.points[index].posterior->steps, flight, {},
        [](const FilterStep& each) { return each.observation.after_flight; });
    v1::Event& event = *events.Add();
    event.set_tail(twin.tail);
    event.set_control_point(point.name);
    event.set_after_flight(twin.number_at(flight));
    event.set_kind(kind == Alarm::kImpact ? v1::IMPACT : v1::SURPRISE);
    for (v1::Sensed& sensed : sensed_in(step, twin, point.model())) {
      *event.add_readings() = std::move(sensed);
    }
  }
}

}  // namespace fleettwin
