#include "models/risk/rare_event.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace fleettwin {

Batch run_batch(const RareEventProblem& problem, Columns scores,
                std::span<const double> log_scales) {
  constexpr double kLargestLog = 300;
  const Outcomes outcomes = problem.run(scores);
  Batch batch{.scores = std::move(scores)};
  for (std::size_t target = 0; target < problem.stopping_rules.size(); ++target) {
    std::vector<WeightedTime>& draws = batch.targets.emplace_back();
    draws.reserve(log_scales.size());
    for (std::size_t i = 0; i < log_scales.size(); ++i) {
      const double log_mass = outcomes.log_weights[target][i] + log_scales[i];
      if (std::isnan(log_mass) || std::isnan(outcomes.times[target][i])) {
        throw std::domain_error("a simulated life is not a number");
      }
      if (log_mass > -kLargestLog) {
        draws.push_back({outcomes.times[target][i], std::exp(std::min(log_mass, kLargestLog)),
                         outcomes.detections[target][i], i});
      }
    }
  }
  return batch;
}

Sampler make_plain_sampler(const RareEventProblem& problem, std::size_t rows) {
  return [&problem, rows](RandomStream random) {
    return run_batch(problem, random.normal_columns(rows, problem.dimension),
                     std::vector<double>(rows, -std::log(static_cast<double>(rows))));
  };
}

}  // namespace fleettwin
