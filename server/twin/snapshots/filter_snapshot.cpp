#include "server/twin/snapshots/filter_snapshot.h"

#include <algorithm>

#include "server/twin/snapshots/snapshot_codec.h"

namespace fleettwin {

template <class Codec>
void code_fields(Codec& codec, Coded<Codec, SensorForecast>& expected) {
  codec(expected.mean, expected.sd, expected.exceedance);
}

template <class Codec>
void code_fields(Codec& codec, Coded<Codec, Diagnosis>& step) {
  codec(step.is_assimilated, step.restarts, step.exceedance, step.forecast[0], step.forecast[1],
        step.forecast[2], step.converged, step.detection, step.parameter_means, step.parameter_sds,
        step.sensors.forecasts, step.sensors.alarm);
}

template <class Codec>
void code_fields(Codec& codec, Coded<Codec, DirectionalLikelihood>& directional) {
  codec(directional.direction, directional.log_likelihoods);
}

template <class Codec>
void code_fields(Codec& codec, Coded<Codec, LikelihoodMessage>& message) {
  codec(message.slopes, message.values, message.directional);
}

template <class Codec>
void code_fields(Codec& codec, Coded<Codec, Particles>& particles) {
  codec(particles.scores, particles.state, particles.log_weights, particles.moments);
}

namespace {

bool fits(const LikelihoodMessage& message, std::size_t scores) {
  if (const auto& directional = message.directional) {
    return directional->direction.size() == scores &&
           directional->log_likelihoods.size() == DirectionalLikelihood::kPoints;
  }
  return message.empty() ||
         (message.slopes.rows() == message.values.size() && message.slopes.columns() == scores);
}

}  // namespace

std::string encode_diagnoses(std::span<const FilterStep> steps,
                             const std::optional<LikelihoodMessage>& message) {
  std::vector<Diagnosis> diagnoses(steps.size());
  std::ranges::transform(steps, diagnoses.begin(), &FilterStep::diagnosis);
  return encode(diagnoses, message);
}

std::string encode_particles(const Particles& particles) {
  return encode(particles);
}

std::optional<DiagnosisSnapshot> decode_diagnoses(const std::optional<std::string>& body,
                                                  const Filter& filter,
                                                  std::span<const Observation> observations) {
  std::vector<Diagnosis> diagnoses;
  DiagnosisSnapshot snapshot;
  if (!decode(body, diagnoses, snapshot.message) || diagnoses.size() != observations.size()) {
    return std::nullopt;
  }
  for (Diagnosis& diagnosis : diagnoses) {
    const Observation& observation = observations[snapshot.steps.size()];
    const std::size_t named = filter.model().parameter_names().size();
    if (diagnosis.parameter_means.size() != named || diagnosis.parameter_sds.size() != named ||
        diagnosis.sensors.forecasts.size() < observation.sensor_values.size()) {
      return std::nullopt;
    }
    snapshot.steps.push_back({observation, std::move(diagnosis)});
  }
  if (snapshot.message && !fits(*snapshot.message, filter.score_count(snapshot.steps))) {
    return std::nullopt;
  }
  return snapshot;
}

std::optional<Particles> decode_particles(const std::optional<std::string>& body,
                                          const ControlPoint& point,
                                          std::span<const FilterStep> steps) {
  const Particles sample = point.filter->prior(1, {}).particles;
  const bool has_doubts = point.model().description().loads.keeps_severity_doubts &&
                          std::ranges::any_of(steps, [](const FilterStep& step) {
                            return has_any(step.observation.interval.doubts);
                          });
  const std::size_t states = sample.state.columns() + (has_doubts ? SeverityDoubt::kSources : 0);
  Particles particles;
  const auto& [scores, state, log_weights, moments] = particles;
  const bool is_whole = decode(body, particles) && scores.rows() == point.particles &&
                        state.rows() == point.particles && log_weights.size() == point.particles &&
                        scores.columns() == point.filter->score_count(steps) &&
                        state.columns() == states && moments.size() == sample.moments.size();
  return is_whole ? std::optional(std::move(particles)) : std::nullopt;
}

}  // namespace fleettwin
