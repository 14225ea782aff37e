#include "models/damage/network/network_driver.h"

#include <algorithm>
#include <cmath>

#include <xxhash.h>

namespace fleettwin {

std::shared_ptr<const LoadModel> NetworkDriver::model_of(const Usage& usage) const {
  constexpr std::size_t kMostKept = 64;
  const std::span series(usage.totals.series);
  const std::uint64_t digest = XXH3_64bits(series.data(), series.size_bytes());
  if (const std::lock_guard lock(mutex_); models_.contains(digest)) {
    return models_[digest];
  }
  auto model = std::make_shared<const LoadModel>(series, kind_);
  const std::lock_guard lock(mutex_);
  if (models_.size() == kMostKept) {
    models_.clear();
  }
  return models_[digest] = std::move(model);
}

void NetworkDriver::run_recorded(std::span<const LoadRun> series, NetworkRun& run) const {
  constexpr double kMostSteps = 64;
  for (const auto& [load, count] : series) {
    std::ranges::fill(run[load_node_], load);
    const double steps = std::min(std::ceil(count), kMostSteps);
    for (int step = 0; step < steps; ++step) {
      run.step(count / steps);
    }
  }
}

void NetworkDriver::run_drawn(const LoadModel& model, const Usage& usage, double cycles,
                              NetworkRun& run, const StepCallback& on_step) const {
  constexpr double kStepsPerDoubling = 2048;
  LoadPaths paths(model, usage.totals.flights / usage.evidence, run.noise(), usage.load_log_sd);
  int doublings = 0;
  for (double done = 0; done < cycles;) {
    doublings += done >= std::ldexp(2 * kStepsPerDoubling, doublings) ? 1 : 0;
    const double repeats = std::min(std::ldexp(1, doublings), cycles - done);
    paths.next(doublings, run.noise(), run[load_node_]);
    run.step(repeats);
    done += repeats;
    if (on_step && !on_step(done, repeats)) {
      return;
    }
  }
}

}  // namespace fleettwin
