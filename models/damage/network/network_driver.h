#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <span>

#include "models/loads/load_model.h"
#include "models/network/network_run.h"

namespace fleettwin {

/// Takes a network through recorded loads, and through loads that are drawn from a usage. Safe to
/// share between threads.
class NetworkDriver {
 public:
  /// Is called after each step with the cycles so far and that step's, and returns false to stop.
  using StepCallback = std::function<bool(double cycles, double repeats)>;

  NetworkDriver(std::size_t load_node, LoadModel::Kind kind) : load_node_(load_node), kind_(kind) {}

  /// The usage must have a series. The last few models are kept.
  std::shared_ptr<const LoadModel> model_of(const Usage& usage) const;

  /// A run of equal loads takes at most 64 steps.
  void run_recorded(std::span<const LoadRun> series, NetworkRun& run) const;
  /// Each particle has loads of its own. After 4,096 steps, a step stands for more and more cycles,
  /// but never for more than a 2,048th of those before it.
  void run_drawn(const LoadModel& model, const Usage& usage, double cycles, NetworkRun& run,
                 const StepCallback& on_step = nullptr) const;

 private:
  std::size_t load_node_;
  LoadModel::Kind kind_;
  mutable std::mutex mutex_;
  mutable std::map<std::uint64_t, std::shared_ptr<const LoadModel>> models_;
};

}  // namespace fleettwin
