#include "models/filters/path_filter.h"

#include <algorithm>
#include <cmath>

#include "models/filters/path_density.h"
#include "models/inference/likelihood.h"
#include "models/inference/restart.h"
#include "models/inference/weights.h"

namespace fleettwin {
namespace {

// A likelihood that is Gaussian in ln size, and twice as wide as the measurements'.
std::vector<double> log_size_likelihood(const Observation& observation, const Columns& sizes) {
  std::vector<double> logs(sizes.rows());
  for (const Measurement& measured : observation.measurements) {
    const double log_sd = 2 * measured.floored_sd() / measured.size;
    for (std::size_t i = 0; i < logs.size(); ++i) {
      logs[i] -= std::pow(std::log(sizes[measured.which][i] / measured.size) / log_sd, 2) / 2;
    }
  }
  return logs;
}

// Draws noise for every particle, and keeps it among the scores for later replays.
Columns draw_and_keep(std::size_t count, RandomStream& random, Particles& particles) {
  Columns noise = random.normal_columns(particles.scores.rows(), count);
  particles.scores.append(noise);
  return noise;
}

void restart_last_step(const DamageModel& model, StreamKey key, Belief& belief) {
  auto& [observation, diagnosis] = belief.steps.back();
  RandomStream random = observation.random(key, Purpose::kRestart);
  const Columns noise = draw_and_keep(restart_noise_count(observation), random, belief.particles);
  restart(model, observation, restart_floor(observation, belief.steps.size() > 1),
          model.parameters(belief.particles.scores), noise.values(), belief.particles.state);
  diagnosis.restarts = true;
}

void renew_last_step(const DamageModel& model, Renewal renewal, StreamKey key, Belief& belief) {
  Observation& observation = belief.steps.back().observation;
  const RenewalCapability& part = *model.capabilities().renewal;
  RandomStream random = observation.random(key, Purpose::kRenewal);
  const Columns noise = draw_and_keep(part.renewal_noise_count(), random, belief.particles);
  part.renew(renewal, noise.values(), belief.particles.state);
  observation.renewal = renewal;
}

}  // namespace

Belief PathFilter::update(Belief belief, const Observation& observation, StreamKey key,
                          const Interrupt& interrupt) const {
  RandomStream random = observation.random(key, Purpose::kDiagnosis);
  belief.steps.push_back({observation, {.is_assimilated = false}});
  belief.steps.back().observation.renewal = Renewal::kNone;  // Until its noise has been drawn.

  // Propagate.
  const Columns parameters = model().parameters(belief.particles.scores);
  const Columns noise =
      draw_and_keep(model().noise_count(observation.interval), random, belief.particles);
  const std::vector<double> log_survivals =
      model().propagate(parameters, observation.interval, noise.values(), belief.particles.state);

  // Reweight, resample and move.
  bool restarts = observation.has_crack();
  if (observation.loads_known) {
    record_forecast(model(), parameters, belief);
  }
  if (observation.can_reweight()) {
    Belief posterior = belief;
    posterior.steps.back().diagnosis.is_assimilated = true;
    const Fit fit = assimilate(posterior, log_survivals, random, interrupt);
    if (fit != Fit::kCrackIsShorter) {
      belief = std::move(posterior);
    }
    restarts =
        fit != Fit::kExplained || (options_.restarts_at_measurements && observation.is_sized());
  }

  if (restarts) {
    restart_last_step(model(), key, belief);
  }
  record_parameters(model(), belief);
  if (observation.renewal != Renewal::kNone) {
    renew_last_step(model(), observation.renewal, key, belief);
  }
  return belief;
}

Fit PathFilter::assimilate_by_tempering(Belief& belief, RandomStream& random,
                                        const Interrupt& interrupt) const {
  Particles& particles = belief.particles;
  const std::span<const FilterStep> steps = belief.steps;
  const std::size_t last = steps.size() - 1;
  const auto paths_of = [&](const Columns& scores) {
    interrupt();
    return replay(model(), steps, scores);
  };
  // Seen from far below, a Gaussian likelihood is nearly flat, and tempering would jump to it on a
  // handful of particles. After a surprise, a likelihood in ln size serves as a bridging density.
  const bool needs_bridge =
      steps[last].observation.is_sized() && steps[last].diagnosis.is_surprising();
  const auto bridge = [&](const Replay& paths) {
    return needs_bridge ? log_size_likelihood(steps[last].observation, paths.sizes[last])
                        : std::vector<double>(paths.parameters.rows());
  };
  const auto to_bridge = [&](const Columns& scores) -> LogLikelihood {
    const Replay paths = paths_of(scores);
    return {log_likelihood(steps, paths, 0, last), bridge(paths)};
  };
  const auto to_posterior = [&](const Columns& scores) -> LogLikelihood {
    const Replay paths = paths_of(scores);
    const std::vector<double> bridged = bridge(paths);
    return {reweight(log_likelihood(steps, paths, 0, last), bridged, 1),
            reweight(log_likelihood(steps, paths, last), bridged, -1)};
  };
  const Predictor sizes = [&](const Columns& scores) { return paths_of(scores).all_sizes(); };
  if (needs_bridge) {
    temper(particles.scores, particles.log_weights, {sizes, to_bridge}, random, options_.tempering);
  }
  belief.steps[last].diagnosis.converged = temper(
      particles.scores, particles.log_weights, {sizes, to_posterior}, random, options_.tempering);
  const Replay paths = paths_of(particles.scores);
  particles.state = paths.states.back();
  return check_fit(steps[last], paths.sizes[last], normalise(particles.log_weights));
}

std::size_t PathFilter::score_count(std::span<const FilterStep> steps) const {
  return path_score_count(model(), steps);
}

LikelihoodMessage PathFilter::message(const Belief& belief, StreamKey key) const {
  return linearise_likelihood(model(), belief, key);
}

CoupledPosterior PathFilter::redraw(const TailPosterior& own, const ScoreMixture& prior,
                                    StreamKey key, const Interrupt& interrupt) const {
  return draw_paths(model(), own, prior, options_.tempering, key, interrupt);
}

TransportMap PathFilter::transport(std::shared_ptr<const TailPosterior> own, ScoreMixture prior,
                                   const std::function<std::vector<double>()>& failure_direction,
                                   StreamKey key, const Interrupt& interrupt) const {
  LikelihoodMessage summary = own->message.empty() && !own->message.directional
                                  ? message(own->fetch_belief(interrupt), key)
                                  : own->message;
  return path_transport(model(), std::move(own), std::move(summary), std::move(prior),
                        failure_direction);
}

Columns PathFilter::state_given(const TailPosterior& own, const Columns& scores,
                                const Interrupt& /*interrupt*/) const {
  return replay(model(), own.steps, scores).states.back();
}

}  // namespace fleettwin
