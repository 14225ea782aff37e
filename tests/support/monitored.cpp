#include "tests/support/monitored.h"

#include <algorithm>

#include "client/importers/definition_file.h"
#include "models/damage/delamination/delamination_kalman.h"
#include "models/filters/kalman_filter.h"
#include "models/filters/liu_west_filter.h"
#include "models/filters/tempered_filter.h"
#include "tests/support/files.h"

namespace fleettwin {

v1::ControlPoint example_point(const std::string& folder) {
  return DefinitionFile(source_path("client/examples/" + folder + "/fleet.toml"))
      .definition.control_points(0);
}

std::shared_ptr<const Filter> cfrp_filter(const CfrpOptions& options) {
  return make_liu_west_filter(make_cfrp(options), liu_west_bandwidth(kCfrpDiscount));
}

std::shared_ptr<const Filter> delamination_filter(const DelaminationOptions& options) {
  return make_kalman_filter(make_delamination(options),
                            std::make_unique<DelaminationKalman>(options));
}

std::shared_ptr<const Filter> feature_crack_filter(const FeatureCrackOptions& options) {
  return make_liu_west_filter(make_feature_crack(options));
}

MonitoredTail::MonitoredTail(std::shared_ptr<const Filter> filter, const std::vector<Cycle>& flight,
                             std::size_t particles, std::uint64_t seed)
    : filter_(std::move(filter)),
      usage_{filter_->model().summarise(flight), HUGE_VAL},
      key_{seed},
      belief_(filter_->prior(particles, key_)) {}

FlightInterval MonitoredTail::until(std::uint32_t flight) const {
  return make_interval(usage_.totals.share(flight - flown_, 1));
}

void MonitoredTail::read(std::uint32_t flight, std::vector<SensorValue> sensor_values) {
  const Observation observation{.after_flight = flight,
                                .interval = until(flight),
                                .finding = Finding::kNotInspected,
                                .sensor_values = std::move(sensor_values)};
  belief_ = filter_->update(std::move(belief_), observation, key_, never_interrupt);
  flown_ = flight;
}

void MonitoredTail::measure(std::uint32_t flight, double size, double sd) {
  belief_ = filter_->update(std::move(belief_), {flight, {{size, sd}}, until(flight)},
                            {key_.seed, 1}, never_interrupt);
  flown_ = flight;
}

Forecast MonitoredTail::forecast(std::uint32_t flight) const {
  return {filter_->model(), belief_.particles, until(flight), flown_, flight, key_};
}

double MonitoredTail::mean_of(const std::string& parameter) const {
  const auto names = filter_->model().parameter_names();
  return forecast(flown_).parameter(std::ranges::find(names, parameter) - names.begin()).mean();
}

}  // namespace fleettwin
