#include "models/inference/particle_filter.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "models/inference/diagnosis.h"
#include "models/inference/likelihood.h"
#include "models/inference/mixed_resampling.h"
#include "models/inference/online_filter.h"
#include "models/inference/replay.h"
#include "models/inference/tempering.h"
#include "models/inference/weights.h"

namespace fleettwin {
namespace {

// A likelihood that is Gaussian in log size, and a little wider than the measurement's.
std::vector<double> log_size_likelihood(const Observation& observation,
                                        std::span<const double> readings) {
  const double log_sd = 2 * effective_sd(observation) / observation.size;
  std::vector<double> logs(readings.size());
  std::ranges::transform(readings, logs.begin(), [&](double reading) {
    return -std::pow(std::log(reading / observation.size) / log_sd, 2) / 2;
  });
  return logs;
}

// Weighs the particles by the last step.
Fit weigh(const DamageModel& model, Belief& belief, RandomStream& random,
          const Interrupt& interrupt) {
  auto& [scores, state, log_weights, memory] = belief.particles;
  const std::span<const Step> steps = belief.steps;
  const std::size_t last = steps.size() - 1;
  const auto live = [&](const Columns& trial) {
    interrupt();
    return replay(model, steps, trial);
  };
  // Seen from far below, a Gaussian likelihood is nearly flat, and tempering would jump to it on
  // a handful of particles. After a surprise, its likeness in log size leads the way.
  const bool needs_guide =
      steps[last].observation.is_sized() && steps[last].diagnosis.is_surprising();
  const auto guide = [&](const Replay& lives) {
    return needs_guide ? log_size_likelihood(steps[last].observation, lives.readings[last])
                       : std::vector<double>(lives.readings.rows());
  };
  const auto to_guide = [&](const Columns& trial) -> LogLikelihood {
    const Replay lives = live(trial);
    return {log_likelihood(steps, lives, 0, last), guide(lives)};
  };
  const auto to_exact = [&](const Columns& trial) -> LogLikelihood {
    const Replay lives = live(trial);
    const std::vector<double> guided = guide(lives);
    return {reweighted(log_likelihood(steps, lives, 0, last), guided, 1),
            reweighted(log_likelihood(steps, lives, last), guided, -1)};
  };
  const Readings readings = [&](const Columns& trial) { return live(trial).readings; };
  if (needs_guide) {
    temper(scores, log_weights, {readings, to_guide}, random, TemperingOptions::of(model));
  }
  belief.steps[last].diagnosis.converged =
      temper(scores, log_weights, {readings, to_exact}, random, TemperingOptions::of(model))
          .converged;

  const Replay lives = live(scores);
  state = lives.states.back();
  return judge(steps[last], lives.readings[last], normalise(log_weights));
}

// Weighs the particles where they stand and resamples them, which needs no replay. Returns nothing,
// and changes nothing, if too few of them fit the last step for that.
std::optional<Fit> weigh_in_place(const DamageModel& model, std::span<const double> log_survivals,
                                  Belief& belief, RandomStream& random) {
  constexpr double kLeastEffectiveShare = 0.04;
  auto& [scores, state, log_weights, memory] = belief.particles;
  const Step& step = belief.steps.back();
  const std::vector<double> readings = model.readings(state);
  const std::vector<double> weights =
      normalise(reweighted(reweighted(log_weights, log_likelihood(step.observation, readings), 1),
                           log_survivals, model.traits().survival_is_evidence ? 1 : 0));
  if (step.diagnosis.is_surprising() ||
      effective_sample_size(weights) < kLeastEffectiveShare * static_cast<double>(weights.size())) {
    return std::nullopt;
  }
  // The scores that seed noise have no neighbours, so they stay as they are.
  std::vector<bool> is_continuous(model.score_kinds().size(), true);
  is_continuous.resize(scores.columns(), false);
  for (const bool is_discrete : model.traits().discrete_states) {
    is_continuous.push_back(!is_discrete);
  }
  Columns both = scores;
  both.append(state);
  both = resample_mixed(both, is_continuous, weights, random);
  std::vector<bool> is_discrete(scores.columns(), false);
  is_discrete.insert(is_discrete.end(), model.traits().discrete_states.begin(),
                     model.traits().discrete_states.end());
  part_copies(both, is_continuous, is_discrete, effective_sample_size(weights), random);
  state = both.slice(scores.columns(), state.columns());
  scores = both.slice(0, scores.columns());
  std::ranges::fill(log_weights, 0);
  return judge(step, readings, weights);
}

Belief restarted(const DamageModel& model, Belief belief, StreamKey key) {
  Step& step = belief.steps.back();
  step.diagnosis.restarts = true;
  auto& [scores, state, log_weights, memory] = belief.particles;
  const auto fresh = scores.add_column();
  RandomStream(key, step.observation.after_flight, Purpose::kRestart).fill_normal(fresh);
  restart_cracks(model, step.observation, belief.steps.size() == 1, model.parameters(scores), fresh,
                 state);
  return belief;
}

Belief take_finding(const DamageModel& model, const Belief& before, const Observation& observation,
                    StreamKey key, const Interrupt& interrupt) {
  RandomStream random(key, observation.after_flight, Purpose::kDiagnosis);
  Belief unweighed = before;
  unweighed.steps.push_back({observation, {.weighs = false}});
  Particles& particles = unweighed.particles;
  const Columns noise =
      random.normal_columns(particles.scores.rows(), model.noise_count(observation.interval));
  const Columns parameters = model.parameters(particles.scores);
  const std::vector<double> log_survivals =
      model.propagate(parameters, observation.interval, noise.values(), particles.state);
  particles.scores.append(noise);
  if (!observation.loads_known) {
    const bool has_crack = observation.is_sized() || observation.finding == Finding::kFound;
    return has_crack ? restarted(model, std::move(unweighed), key) : unweighed;
  }
  record_forecast(model, parameters, unweighed);
  Belief weighed = unweighed;
  weighed.steps.back().diagnosis.weighs = true;
  std::optional<Fit> fit = model.traits().is_stepwise
                               ? weigh_in_place(model, log_survivals, weighed, random)
                               : std::nullopt;
  if (!fit) {
    fit = weigh(model, weighed, random, interrupt);
  }
  if (fit == Fit::kExplained) {
    const bool restarts = model.traits().restarts_at_measurements && observation.is_sized();
    return restarts ? restarted(model, std::move(weighed), key) : weighed;
  }
  return restarted(model, std::move(fit == Fit::kCrackIsLonger ? weighed : unweighed), key);
}

}  // namespace

Belief draw_prior(const DamageModel& model, std::size_t particle_count, StreamKey key) {
  Columns scores(particle_count, model.score_kinds().size());
  RandomStream(key, 0, Purpose::kPrior).fill_normal(scores.values());
  Columns state = model.initial_state(model.parameters(scores));
  const GaussianFilter* filter = model.gaussian_filter();
  return {.particles = {std::move(scores), std::move(state), std::vector<double>(particle_count),
                        filter != nullptr ? filter->first_memory() : std::vector<double>()}};
}

Belief assimilate(const DamageModel& model, Belief before, const Observation& observation,
                  StreamKey key, const Interrupt& interrupt) {
  if (model.traits().is_online()) {
    interrupt();
    assimilate_online(model, observation, key, before);
    return before;
  }
  Observation finding = observation;
  finding.renewal = Renewal::kNone;
  Belief belief = take_finding(model, before, finding, key, interrupt);
  record_parameters(model, belief);
  if (observation.renewal != Renewal::kNone) {
    belief.steps.back().observation.renewal = observation.renewal;
    Particles& particles = belief.particles;
    const Columns noise = RandomStream(key, observation.after_flight, Purpose::kRenewal)
                              .normal_columns(particles.scores.rows(), model.renewal_noise_count());
    model.renew(observation.renewal, noise.values(), particles.state);
    particles.scores.append(noise);
  }
  return belief;
}

}  // namespace fleettwin
