#include "models/filters/online_filter.h"

#include <algorithm>

#include "models/filters/moment_matching.h"
#include "models/filters/path_density.h"

namespace fleettwin {
namespace {

constexpr int kStuckRun = 4;

// How many of the sensor's latest values equal this one, up to one more than a stuck run.
int repeats_of(const SensorValue& value, std::span<const FilterStep> steps) {
  int repeats = 0;
  for (std::size_t back = 1;
       back <= std::min(steps.size(), kLongestLookBack) && repeats <= kStuckRun; ++back) {
    const std::vector<SensorValue>& earlier = steps[steps.size() - back].observation.sensor_values;
    if (const auto same = std::ranges::find(earlier, value.sensor, &SensorValue::sensor);
        same != earlier.end()) {
      if (same->value != value.value) {
        break;
      }
      ++repeats;
    }
  }
  return repeats;
}

}  // namespace

std::vector<SensorValue> reject_stuck_values(std::span<FilterStep> steps) {
  std::vector<SensorValue> values = steps.back().observation.sensor_values;
  for (SensorValue& value : values) {
    const int repeats = repeats_of(value, steps);
    value.is_rejected = repeats >= kStuckRun;
    if (repeats == kStuckRun) {
      steps.back().diagnosis.sensors.alarm = Alarm::kSurprise;
    }
  }
  return values;
}

double least_known_size(std::span<const FilterStep> steps) {
  for (std::size_t back = 2; back <= steps.size(); ++back) {
    const Observation& observation = steps[steps.size() - back].observation;
    if (observation.renewal != Renewal::kNone) {
      break;
    }
    if (const Measurement measured = observation.main_measurement(); measured.size > 0) {
      return measured.size - Diagnosis::kUnexplainedSds * measured.sd;
    }
  }
  return 0;
}

std::size_t OnlineFilter::score_count(std::span<const FilterStep> /*steps*/) const {
  return model().score_kinds().size();
}

// Before the first observation no noise has been dropped, so each of these is still exact.

LikelihoodMessage OnlineFilter::message(const Belief& belief, StreamKey /*key*/) const {
  return belief.steps.empty() || model().score_kinds().empty()
             ? LikelihoodMessage()
             : message_from_moments(belief.particles);
}

CoupledPosterior OnlineFilter::redraw(const TailPosterior& own, const ScoreMixture& prior,
                                      StreamKey key, const Interrupt& interrupt) const {
  if (own.steps.empty()) {
    return draw_paths(model(), own, prior, {}, key, interrupt);
  }
  return {.particles =
              redraw_by_moments(model(), *own.fetch_particles(interrupt), own.message, prior, key),
          .flight = own.observed_after(),
          .is_approximate = true};
}

TransportMap OnlineFilter::transport(std::shared_ptr<const TailPosterior> own, ScoreMixture prior,
                                     const std::function<std::vector<double>()>& failure_direction,
                                     StreamKey /*key*/, const Interrupt& interrupt) const {
  if (own->steps.empty()) {
    return path_transport(model(), std::move(own), {}, std::move(prior), failure_direction);
  }
  return gaussian_transport(model(), *own->fetch_particles(interrupt));
}

Columns OnlineFilter::state_given(const TailPosterior& own, const Columns& scores,
                                  const Interrupt& interrupt) const {
  return own.steps.empty() ? model().initial_state(model().parameters(scores))
                           : moments_of(*own.fetch_particles(interrupt)).rest_given(scores);
}

}  // namespace fleettwin
