#include "tests/support/monitored.h"

#include <algorithm>

#include "client/importers/definition_file.h"
#include "models/inference/particle_filter.h"
#include "tests/support/files.h"

namespace fleettwin {

v1::ControlPoint example_point(const std::string& folder) {
  return DefinitionFile(source_path("client/examples/" + folder + "/fleet.toml"))
      .definition.control_points(0);
}

MonitoredTail::MonitoredTail(const DamageModel& model, const std::vector<Cycle>& flight,
                             std::size_t particles, std::uint64_t seed)
    : model_(&model),
      usage_{model.summarise(flight), HUGE_VAL},
      key_{seed},
      belief_(draw_prior(model, particles, key_)) {}

FlightInterval MonitoredTail::until(std::uint32_t flight) const {
  return make_interval(usage_.totals.share(flight - flown_, 1));
}

void MonitoredTail::read(std::uint32_t flight, std::vector<Signal> signals) {
  const Observation observation{.after_flight = flight,
                                .interval = until(flight),
                                .finding = Finding::kNotInspected,
                                .signals = std::move(signals)};
  belief_ = assimilate(*model_, std::move(belief_), observation, key_);
  flown_ = flight;
}

void MonitoredTail::measure(std::uint32_t flight, double size, double sd) {
  belief_ =
      assimilate(*model_, std::move(belief_), {flight, size, sd, until(flight)}, {key_.seed, 1});
  flown_ = flight;
}

Forecast MonitoredTail::forecast(std::uint32_t flight) const {
  return {*model_, belief_.particles, until(flight), flown_, flight, key_};
}

double MonitoredTail::mean_of(const std::string& parameter) const {
  const auto names = model_->parameter_names();
  return forecast(flown_).parameter(std::ranges::find(names, parameter) - names.begin()).mean();
}

}  // namespace fleettwin
