#include "server/twin/snapshots/filter_snapshot.h"

#include <algorithm>

#include "models/inference/replay.h"
#include "server/twin/snapshots/snapshot_codec.h"

namespace fleettwin {

template <class Codec>
void pass(Codec& codec, On<Codec, Expectation>& expected) {
  codec(expected.mean, expected.sd, expected.exceedance);
}

template <class Codec>
void pass(Codec& codec, On<Codec, Diagnosis>& step) {
  codec(step.weighs, step.restarts, step.exceedance, step.forecast[0], step.forecast[1],
        step.forecast[2], step.converged, step.detection, step.parameter_means, step.parameter_sds,
        step.verdict.expectations, step.verdict.alarm);
}

template <class Codec>
void pass(Codec& codec, On<Codec, Profile>& profile) {
  codec(profile.direction, profile.log_likelihoods);
}

template <class Codec>
void pass(Codec& codec, On<Codec, Message>& message) {
  codec(message.slopes, message.values, message.profile);
}

template <class Codec>
void pass(Codec& codec, On<Codec, Particles>& particles) {
  codec(particles.scores, particles.state, particles.log_weights, particles.memory);
}

namespace {

bool fits(const Message& message, std::size_t scores) {
  if (const auto& profile = message.profile) {
    return profile->direction.size() == scores &&
           profile->log_likelihoods.size() == Profile::kPoints;
  }
  return message.empty() ||
         (message.slopes.rows() == message.values.size() && message.slopes.columns() == scores);
}

}  // namespace

std::string encode_diagnoses(std::span<const Step> steps, const std::optional<Message>& message) {
  std::vector<Diagnosis> diagnoses(steps.size());
  std::ranges::transform(steps, diagnoses.begin(), &Step::diagnosis);
  return encode(diagnoses, message);
}

std::string encode_particles(const Particles& particles) {
  return encode(particles);
}

std::optional<DiagnosisSnapshot> decode_diagnoses(const std::optional<std::string>& body,
                                                  const DamageModel& model,
                                                  std::span<const Observation> observations) {
  std::vector<Diagnosis> diagnoses;
  DiagnosisSnapshot findings;
  if (!decode(body, diagnoses, findings.message) || diagnoses.size() != observations.size()) {
    return std::nullopt;
  }
  for (Diagnosis& diagnosis : diagnoses) {
    const Observation& observation = observations[findings.steps.size()];
    const std::size_t named = model.parameter_names().size();
    if (diagnosis.parameter_means.size() != named || diagnosis.parameter_sds.size() != named ||
        diagnosis.verdict.expectations.size() < observation.signals.size()) {
      return std::nullopt;
    }
    findings.steps.push_back({observation, std::move(diagnosis)});
  }
  if (findings.message && !fits(*findings.message, score_count(model, findings.steps))) {
    return std::nullopt;
  }
  return findings;
}

std::optional<Particles> decode_particles(const std::optional<std::string>& body,
                                          const ControlPoint& point, std::span<const Step> steps) {
  const DamageModel& model = *point.model;
  const GaussianFilter* filter = model.gaussian_filter();
  Particles particles;
  const auto& [scores, state, log_weights, memory] = particles;
  const bool is_whole = decode(body, particles) && scores.rows() == point.particles &&
                        state.rows() == point.particles && log_weights.size() == point.particles &&
                        scores.columns() == score_count(model, steps) &&
                        state.columns() == model.state_count() &&
                        memory.size() == (filter != nullptr ? filter->first_memory().size() : 0);
  return is_whole ? std::optional(std::move(particles)) : std::nullopt;
}

}  // namespace fleettwin
