#include "models/risk/assessment.h"

#include <algorithm>
#include <cmath>

#include "models/risk/importance.h"
#include "models/risk/line_sampling.h"
#include "models/risk/subset.h"

namespace fleettwin {
namespace {

constexpr std::size_t kMostBatches = 256;
constexpr std::size_t kMostDraws = 3'000'000;
constexpr std::size_t kPlainRows = 4096;

std::vector<StoppingRule> stopping_rules_of(const FutureService& future,
                                            const RiskOptions& options) {
  std::vector<StoppingRule> stopping_rules;
  for (std::size_t interval = 0; interval <= future.inspections.size(); ++interval) {
    const std::uint32_t start = interval == 0 ? 0 : future.inspections[interval - 1];
    const double end =
        interval < future.inspections.size() ? future.inspections[interval] : HUGE_VAL;
    const auto first = std::ranges::upper_bound(options.flights, start);
    StoppingRule& stopping_rule = stopping_rules.emplace_back();
    stopping_rule.time = std::min(first == options.flights.end() ? HUGE_VAL : *first, end) - start;
    // Given its outcomes, the failures of an interval matter only if it is asked about.
    const bool is_passed_over =
        future.only_cohort && !options.flights.empty() && end < options.flights.front();
    if (end == start || is_passed_over) {
      stopping_rule.time = HUGE_VAL;
    } else if (options.limit) {
      stopping_rule.mass = *options.limit / 2;
      stopping_rule.least_mass = std::min(stopping_rule.least_mass, *options.limit / 1000);
    }
  }
  return stopping_rules;
}

// Masses are joint with the cohort's outcomes, so conditional ones must be followed further down.
void scale_to_outcomes(RareEventProblem& problem, RandomStream random) {
  constexpr double kLeastChance = 1e-6;
  const Outcomes pilot = problem.run(random.normal_columns(kPlainRows, problem.dimension));
  for (std::size_t target = 0; target < problem.stopping_rules.size(); ++target) {
    double chance = kLeastChance;
    for (const double log_weight : pilot.log_weights[target]) {
      chance += std::exp(log_weight) / kPlainRows;
    }
    problem.stopping_rules[target].mass *= std::min(chance, 1.0);
    problem.stopping_rules[target].least_mass *= std::min(chance, 1.0);
  }
}

Sampler make_sampler(Estimator estimator, const RareEventProblem& problem,
                     const RandomStream& random) {
  if (estimator == Estimator::kImportance) {
    return make_importance_sampler(problem, random);
  }
  return estimator == Estimator::kSubset ? make_subset_sampler(problem)
                                         : make_plain_sampler(problem, kPlainRows);
}

bool is_imprecise(const Probability& estimate, const RiskOptions& options) {
  return estimate.value > RiskOptions::kSmallestSought && estimate.value < 1 &&
         (estimate.is_bound || estimate.error > options.relative_error * estimate.value);
}

// It is if its SFPOF is, or if its margin of two errors costs only a small share of the flights.
bool is_limit_precise(const RiskCurve& curve, const RiskOptions& options) {
  const double limit = options.limit.value_or(1);
  const auto flight = first_flight_above(std::span(&curve, 1), limit, kFarthestLimit);
  if (!flight || !is_imprecise(curve.single_flight(*flight), options)) {
    return true;
  }
  const Probability later = curve.single_flight(std::floor(*flight * (1 + options.relative_error)));
  return !curve.single_flight(*flight).is_bound && !later.is_bound && later.value > limit;
}

// The errors are noisy themselves, so one flight in five may miss.
bool is_precise(const RiskCurve& curve, const RiskOptions& options) {
  const auto misses = [&](const Probability& estimate) { return is_imprecise(estimate, options); };
  const auto missed = std::ranges::count_if(options.flights, [&](std::uint32_t flight) {
    return flight > 0 &&
           (misses(curve.single_flight(flight)) || misses(curve.since_inspection(flight)));
  });
  return 5 * missed < std::ssize(options.flights) || missed == 0;
}

// Those numbered from `first` to before `end`. Their draws are added to the count.
std::vector<Batch> draw_batches(const Sampler& sampler, const RandomStream& random,
                                std::size_t first, std::size_t end, std::size_t& draws) {
  std::vector<Batch> batches;
  for (std::size_t batch = first; batch < end; ++batch) {
    batches.push_back(sampler(random.branch(batch)));
    for (const std::vector<WeightedTime>& target : batches.back().targets) {
      draws += target.size();
    }
  }
  return batches;
}

}  // namespace

RiskCurve assess_risk(const DamageModel& model, const TransportMap& current,
                      const FutureService& future, const RiskOptions& options,
                      const RandomStream& random, const Interrupt& interrupt) {
  const std::vector<StoppingRule> stopping_rules = stopping_rules_of(future, options);
  std::vector<RareEventProblem> problems;
  std::vector<Sampler> samplers;
  problems.reserve(stopping_rules.size());
  const std::vector<std::size_t> cohorts =
      indices(future.only_cohort ? 1 : stopping_rules.size(), future.only_cohort.value_or(0));
  for (const std::size_t cohort : cohorts) {
    RareEventProblem& problem =
        problems.emplace_back(cohort_problem(model, current, future, cohort));
    problem.stopping_rules.assign(stopping_rules.begin() + static_cast<std::ptrdiff_t>(cohort),
                                  stopping_rules.end());
    problem.run = [run = std::move(problem.run), &interrupt](const Columns& scores) {
      interrupt();
      return run(scores);
    };
    if (future.only_cohort) {
      scale_to_outcomes(problem, random.branch(stopping_rules.size()));
    }
    samplers.push_back(make_sampler(options.estimator, problem, random.branch(cohort)));
  }

  RiskCurve curve(future.inspections, future.only_cohort);
  std::vector<std::vector<Batch>> first_batches;
  std::size_t made = 0;
  std::size_t draws = 0;
  // The limit is settled first, so that a tail is due at one flight whichever flights are asked of.
  bool seeks_limit = options.limit && future.inspections.empty();
  for (std::size_t wanted = FailureTimes::kGroups; made < wanted;) {
    for (const std::size_t cohort : cohorts) {
      std::vector<Batch> batches = draw_batches(samplers[cohort - cohorts.front()],
                                                random.branch(cohort), made, wanted, draws);
      curve.add(cohort, batches);
      if (made == 0) {
        first_batches.push_back(std::move(batches));
      }
    }
    made = wanted;
    const bool has_budget = 2 * made <= kMostBatches && 2 * draws <= kMostDraws;
    if (seeks_limit && (!has_budget || is_limit_precise(curve, options))) {
      curve.fix_limit();
      seeks_limit = false;
    }
    wanted = has_budget && (seeks_limit || !is_precise(curve, options)) ? 2 * made : made;
  }
  const bool corrects_by_lines =
      options.estimator != Estimator::kSubset && model.description().numerics.is_smooth_in_noise;
  for (std::size_t i = 0; corrects_by_lines && i < cohorts.size(); ++i) {
    for (const std::uint32_t flight : options.flights) {
      curve.correct(
          cohorts[i], flight, [&](std::size_t target, const FailureTimes::Window& window) {
            return line_sampling_correction(problems[i], target, first_batches[i], window);
          });
    }
  }
  return curve;
}

}  // namespace fleettwin
