#include "models/inference/restart.h"

#include <algorithm>
#include <cmath>

#include "models/probability/normal.h"

namespace fleettwin {

RestartFloor restart_floor(const Observation& observation, bool has_earlier_size) {
  return !observation.is_sized() || observation.is_quarantined ||
                 (!observation.loads_known && has_earlier_size)
             ? RestartFloor::kCurrentSize
             : RestartFloor::kNone;
}

std::size_t restart_noise_count(const Observation& observation) {
  return std::max<std::size_t>(observation.measurements.size(), 1);
}

void restart(const DamageModel& model, const Observation& observation, RestartFloor floor,
             const Columns& parameters, std::span<const double> noise, Columns& state) {
  const Columns before = model.sizes(state);
  std::vector<double> sizes(state.rows(), model.largest_size());
  const auto set = [&](std::size_t which) {
    if (floor == RestartFloor::kCurrentSize) {
      std::ranges::transform(sizes, before[which], sizes.begin(), std::ranges::max);
    }
    model.set_size(which, sizes, state);
  };
  if (!observation.is_sized()) {
    Columns failed = model.initial_state(parameters);
    model.set_size(kMainSize, sizes, failed);
    const double least = observation.method->typical_size();
    std::ranges::transform(noise, model.capped_sizes(parameters, failed), sizes.begin(),
                           [least](double score, double critical) {
                             return least * std::pow(critical / least, normal_cdf(score));
                           });
    set(kMainSize);
  }
  for (const Measurement& measured : observation.measurements) {
    const double relative_sd = measured.sd / measured.size;
    std::ranges::transform(noise.first(state.rows()), sizes.begin(), [&](double score) {
      return measured.size * unit_lognormal(relative_sd * relative_sd, score);
    });
    noise = noise.subspan(state.rows());
    set(measured.which);
  }
}

}  // namespace fleettwin
