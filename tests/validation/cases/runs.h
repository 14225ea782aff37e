#pragma once

#include <fmt/core.h>

#include <cmath>
#include <cstddef>
#include <string>
#include <thread>
#include <vector>

#include "server/twin/state/worker_pool.h"

namespace fleettwin {

/// The results of `run(seed)` for the seeds from 1 to `count`, worked out on every core.
template <class Run>
auto for_seeds(std::size_t count, const Run& run) {
  std::vector<decltype(run(0))> results(count);
  WorkerPool(std::max(1U, std::thread::hardware_concurrency())).for_each(count, [&](std::size_t i) {
    results[i] = run(i + 1);
  });
  return results;
}

/// Prints whether a finding holds, and returns that.
inline bool report(const char* finding, const std::string& figures, bool holds) {
  fmt::print("{:6} {}: {}\n", holds ? "holds" : "FAILS", finding, figures);
  return holds;
}

/// A mean over independent runs, with its standard error.
struct Mean {
  double value = 0;
  double error = 0;
};

template <class Result, class Figure>
Mean mean_of(const std::vector<Result>& results, const Figure& figure) {
  const auto count = static_cast<double>(results.size());
  Mean mean;
  for (const Result& result : results) {
    mean.value += figure(result) / count;
  }
  for (const Result& result : results) {
    mean.error += std::pow(figure(result) - mean.value, 2) / (count * (count - 1));
  }
  mean.error = std::sqrt(mean.error);
  return mean;
}

}  // namespace fleettwin
