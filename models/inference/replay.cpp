#include "models/inference/replay.h"

#include <algorithm>
#include <utility>

#include "models/inference/restart.h"

namespace fleettwin {

Columns Replay::all_sizes() const {
  Columns all(parameters.rows(), 0);
  for (const Columns& step : sizes) {
    all.append(step);
  }
  return all;
}

Replay replay(const DamageModel& model, std::span<const FilterStep> steps, const Columns& scores) {
  Replay paths{.parameters = model.parameters(scores),
               .log_survivals = Columns(scores.rows(), steps.size())};
  paths.states.push_back(model.initial_state(paths.parameters));
  std::size_t used = model.score_kinds().size();
  const auto take = [&](std::size_t count) {
    return scores.values(std::exchange(used, used + count), count);
  };
  for (std::size_t index = 0; index < steps.size(); ++index) {
    const auto& [observation, diagnosis] = steps[index];
    paths.noise.push_back(take(model.noise_count(observation.interval)));
    Columns state = paths.states.back();
    const std::vector<double> log_survivals =
        model.propagate(paths.parameters, observation.interval, paths.noise.back(), state);
    if (model.description().survival_is_evidence) {
      std::ranges::copy(log_survivals, paths.log_survivals[index].begin());
    }
    paths.sizes.push_back(model.sizes(state));
    if (diagnosis.restarts) {
      restart(model, observation, restart_floor(observation, index > 0), paths.parameters,
              take(restart_noise_count(observation)), state);
    }
    if (observation.renewal != Renewal::kNone) {
      const RenewalCapability& renewal = *model.capabilities().renewal;
      renewal.renew(observation.renewal, take(renewal.renewal_noise_count()), state);
    }
    paths.states.push_back(std::move(state));
  }
  return paths;
}

std::size_t path_score_count(const DamageModel& model, std::span<const FilterStep> steps) {
  std::size_t count = model.score_kinds().size();
  for (const auto& [observation, diagnosis] : steps) {
    count += model.noise_count(observation.interval);
    count += diagnosis.restarts ? restart_noise_count(observation) : 0;
    if (observation.renewal != Renewal::kNone) {
      count += model.capabilities().renewal->renewal_noise_count();
    }
  }
  return count;
}

}  // namespace fleettwin
