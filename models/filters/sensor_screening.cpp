#include "models/filters/sensor_screening.h"

#include <algorithm>
#include <cmath>

#include "models/filters/online_filter.h"
#include "models/inference/weights.h"
#include "models/probability/gaussian.h"
#include "models/probability/normal.h"

namespace fleettwin {
namespace {

constexpr double kTooRare = 1e-6;
// Heavy tails would explain nearly anything, so this many sds of more damage are too rare as well.
constexpr double kTooManySds = 10;
constexpr double kRare = 0.005;
constexpr int kConvincingRun = 3;

// 1 for a value that is rarer than `rare` toward more damage, −1 toward less, and otherwise 0.
int side_of(const SensorForecast& forecast, double rare) {
  return (forecast.exceedance < rare ? 1 : 0) - (forecast.exceedance > 1 - rare ? 1 : 0);
}

int too_rare_side(const SensorValue& value, const SensorForecast& forecast) {
  const bool is_far = std::abs(value.value - forecast.mean) > kTooManySds * forecast.sd;
  return is_far && forecast.exceedance < 0.5 ? 1 : side_of(forecast, kTooRare);
}

// Whether a sensor's last values, since the last restart or renewal, were all rare on one side.
bool ends_in_run(std::span<const FilterStep> steps, std::size_t sensor) {
  int sum = 0;
  int seen = 0;
  for (std::size_t back = 1;
       back <= std::min(steps.size(), kLongestLookBack) && seen < kConvincingRun; ++back) {
    const auto& [observation, diagnosis] = steps[steps.size() - back];
    if (back > 1 && (diagnosis.restarts || observation.renewal != Renewal::kNone)) {
      break;
    }
    const std::vector<SensorValue>& values = observation.sensor_values;
    if (const auto found = std::ranges::find(values, sensor, &SensorValue::sensor);
        found != values.end()) {
      sum += side_of(diagnosis.sensors.forecasts[found - values.begin()], kRare);
      ++seen;
    }
  }
  return std::abs(sum) == kConvincingRun;
}

// Student's distribution, with the particles' mean and with their variance plus the sensor's.
SensorForecast forecast_of(const DamageModel& model, const SensorValue& value,
                           const Particles& particles, const Columns& state) {
  const Sensor& sensor = model.sensors()[value.sensor];
  const std::vector<double> noiseless =
      model.capabilities().sensors->sense(value.sensor, model.parameters(particles.scores), state);
  const auto [mean, covariance] =
      Gaussian::of(Columns::of(noiseless), normalise(particles.log_weights));
  const double sd = std::sqrt(covariance[0][0] + value.sd * value.sd);
  const double score = (mean[0] - value.value) / sd;
  return {mean[0], sd, unit_student_cdf(sensor.rises_with_damage ? score : -score, sensor.freedom)};
}

bool is_below_known_size(const DamageModel& model, const SensorValue& value, const Belief& belief) {
  const double least = least_known_size(belief.steps);
  if (least <= 0) {
    return false;
  }
  Columns state = belief.particles.state;
  model.set_size(kMainSize, std::vector(state.rows(), least), state);
  return side_of(forecast_of(model, value, belief.particles, state), kRare) < 0;
}

}  // namespace

ScreenedReading screen_reading(const DamageModel& model, Belief& belief) {
  const std::vector<SensorValue> values = reject_stuck_values(belief.steps);
  SensorDiagnosis& diagnosis = belief.steps.back().diagnosis.sensors;
  ScreenedReading screened;
  for (const SensorValue& value : values) {
    const SensorForecast forecast =
        forecast_of(model, value, belief.particles, belief.particles.state);
    diagnosis.forecasts.push_back(forecast);
    if (value.is_rejected) {
      continue;
    }
    if (!belief.steps.back().observation.loads_known) {
      screened.accepted.push_back(value);
      screened.restarts = true;
      continue;
    }
    const int side = too_rare_side(value, forecast);
    const bool is_run = ends_in_run(belief.steps, value.sensor);
    if (is_run || side != 0) {
      diagnosis.alarm = Alarm::kSurprise;
    }
    const bool is_low_outlier = side < 0 && !is_run;
    if (!is_low_outlier &&
        !(side_of(forecast, kRare) < 0 && is_below_known_size(model, value, belief))) {
      screened.accepted.push_back(value);
      screened.restarts = screened.restarts || is_run || side > 0;
    }
  }
  return screened;
}

}  // namespace fleettwin
