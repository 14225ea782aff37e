#include "models/inference/replay.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "models/probability/normal.h"

namespace fleettwin {

std::vector<double> restart_sizes(const DamageModel& model, const Observation& observation,
                                  const Columns& parameters, std::span<const double> scores) {
  std::vector<double> sizes(scores.size(), model.largest_size());
  if (observation.is_sized()) {
    const double relative_sd = observation.sd / observation.size;
    std::ranges::transform(scores, sizes.begin(), [&](double score) {
      return observation.size * unit_lognormal(relative_sd * relative_sd, score);
    });
    return sizes;
  }
  Columns failed = model.initial_state(parameters);
  model.restart(sizes, failed);
  const double least = observation.method->typical_size();
  std::ranges::transform(scores, model.sizes(parameters, failed), sizes.begin(),
                         [least](double score, double critical) {
                           return least * std::pow(critical / least, normal_cdf(score));
                         });
  return sizes;
}

void restart_cracks(const DamageModel& model, const Observation& observation, bool is_first,
                    const Columns& parameters, std::span<const double> scores, Columns& state) {
  std::vector<double> sizes = restart_sizes(model, observation, parameters, scores);
  if ((!observation.loads_known && !is_first) || !observation.is_sized()) {
    // Whatever the loads were, a crack that was known before has not shrunk.
    std::ranges::transform(sizes, model.readings(state), sizes.begin(), std::ranges::max);
  }
  model.restart(sizes, state);
}

Replay replay(const DamageModel& model, std::span<const Step> steps, const Columns& scores) {
  Replay lives{.parameters = model.parameters(scores),
               .readings = Columns(scores.rows(), steps.size()),
               .log_survivals = Columns(scores.rows(), steps.size())};
  lives.states.push_back(model.initial_state(lives.parameters));
  std::size_t used = model.score_kinds().size();
  const auto take = [&](std::size_t count) {
    return scores.values(std::exchange(used, used + count), count);
  };
  for (std::size_t index = 0; index < steps.size(); ++index) {
    const auto& [observation, diagnosis] = steps[index];
    lives.noise.push_back(take(model.noise_count(observation.interval)));
    Columns state = lives.states.back();
    const std::vector<double> log_survivals =
        model.propagate(lives.parameters, observation.interval, lives.noise.back(), state);
    if (model.traits().survival_is_evidence) {
      std::ranges::copy(log_survivals, lives.log_survivals[index].begin());
    }
    std::ranges::copy(model.readings(state), lives.readings[index].begin());
    if (diagnosis.restarts) {
      restart_cracks(model, observation, index == 0, lives.parameters, take(1), state);
    }
    if (observation.renewal != Renewal::kNone) {
      model.renew(observation.renewal, take(model.renewal_noise_count()), state);
    }
    lives.states.push_back(std::move(state));
  }
  return lives;
}

std::size_t score_count(const DamageModel& model, std::span<const Step> steps) {
  std::size_t count = model.score_kinds().size();
  for (const auto& [observation, diagnosis] : model.traits().is_online() ? steps.first(0) : steps) {
    count += model.noise_count(observation.interval) + (diagnosis.restarts ? 1 : 0) +
             (observation.renewal != Renewal::kNone ? model.renewal_noise_count() : 0);
  }
  return count;
}

}  // namespace fleettwin
