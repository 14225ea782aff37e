#include "models/risk/risk_curve.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fleettwin {
namespace {

// An estimate whose standard error is more than this share of it is only a bound.
constexpr double kLargestRelativeError = 0.5;
constexpr double kSmallestProbability = 1e-30;

Probability conditional_probability(const Jackknife& part, double unresolved,
                                    const Jackknife& whole) {
  if (whole.min() <= 0) {
    return {1, 0, true};
  }
  const Jackknife ratio = part / whole;
  const double value = std::min(ratio[0], 1.0);
  const double error = FailureTimes::error_of(ratio);
  const double bound = unresolved / whole[0];
  if (value < kSmallestProbability || error > kLargestRelativeError * value || bound > value / 9) {
    return {std::clamp(value + 3 * error + bound, kSmallestProbability, 1.0), 0, true};
  }
  return {value, error + bound / 2};
}

}  // namespace

RiskCurve::RiskCurve(std::vector<std::uint32_t> inspections, std::optional<std::size_t> only_cohort)
    : inspections_(std::move(inspections)), only_cohort_(only_cohort) {
  for (std::size_t interval = 0; interval <= inspections_.size(); ++interval) {
    times_.emplace_back(interval + 1);
  }
}

void RiskCurve::add(std::size_t cohort, std::span<const Batch> batches) {
  for (std::size_t interval = cohort; interval < times_.size(); ++interval) {
    times_[interval][cohort].add(batches, interval - cohort);
  }
}

void RiskCurve::correct(
    std::size_t cohort, double flight,
    const std::function<Jackknife(std::size_t, const FailureTimes::Window&)>& correction) {
  constexpr double kLeastShare = 0.02;
  const std::size_t interval = interval_of(flight);
  if (cohort > interval) {
    return;
  }
  const double time = flight - start_of(interval);
  const auto mass_of = [time](const FailureTimes& times) {
    return times.mass_of_flight(time).value_or(FailureTimes::zero())[0];
  };
  double total = 0;
  for (const FailureTimes& times : cohorts_in(interval)) {
    total += mass_of(times);
  }
  FailureTimes& own = times_[interval][cohort];
  if (const auto window = own.window_of(time); window && mass_of(own) > kLeastShare * total) {
    own.correct(time, correction(interval - cohort, *window));
  }
}

std::span<const FailureTimes> RiskCurve::cohorts_in(std::size_t interval) const {
  return only_cohort_ ? std::span(&times_[interval].at(*only_cohort_), 1) : times_[interval];
}

std::size_t RiskCurve::interval_of(double flight) const {
  return std::ranges::lower_bound(inspections_, flight, std::less()) - inspections_.begin();
}

double RiskCurve::start_of(std::size_t interval) const {
  return interval == 0 ? 0 : inspections_[interval - 1];
}

Probability RiskCurve::share(std::size_t interval, double after, double until,
                             const Estimate& estimate) const {
  // A crack that has failed already fails on the first flight.
  after = after > 0 ? after : -1;
  Jackknife failed = FailureTimes::zero();
  Jackknife survivors = FailureTimes::zero();
  double unresolved = 0;
  for (const FailureTimes& cohort : cohorts_in(interval)) {
    survivors += cohort.mass(after, HUGE_VAL);
    if (const auto mass = estimate(cohort)) {
      failed += *mass;
    } else {
      unresolved += cohort.bound(after, until);
    }
  }
  return conditional_probability(failed, unresolved, survivors);
}

Probability RiskCurve::single_flight(double flight) const {
  const std::size_t interval = interval_of(flight);
  const double time = flight - start_of(interval);
  return share(interval, time - 1, time, [time](const FailureTimes& cohort) {
    auto mass = cohort.mass_of_flight(time);
    if (time <= 1) {
      const auto at_once = cohort.resolved_mass(-1, 0);
      return at_once ? std::optional<Jackknife>(*at_once + mass.value_or(cohort.mass(0, 1))) : mass;
    }
    return mass;
  });
}

Probability RiskCurve::failing_by(std::size_t interval, double time) const {
  return share(interval, 0, time,
               [time](const FailureTimes& cohort) { return cohort.resolved_mass(-1, time); });
}

Probability RiskCurve::since_inspection(double flight) const {
  const std::size_t interval = interval_of(flight);
  const double time = flight - start_of(interval);
  return time == 1 ? single_flight(flight) : failing_by(interval, time);
}

Probability RiskCurve::within(double flight) const {
  std::vector<Probability> intervals{since_inspection(flight)};
  for (std::size_t interval = 0; interval < interval_of(flight); ++interval) {
    if (inspections_[interval] > 0) {
      intervals.push_back(since_inspection(inspections_[interval]));
    }
  }
  return Probability::any_of(intervals);
}

Probability RiskCurve::detection(std::size_t inspection) const {
  const double length = inspections_[inspection] - start_of(inspection);
  const double after = length > 0 ? length : -1;
  Jackknife found = FailureTimes::zero();
  Jackknife survivors = FailureTimes::zero();
  double unseen = 0;
  for (const FailureTimes& cohort : cohorts_in(inspection)) {
    found += cohort.detected_mass(after);
    survivors += cohort.mass(after, HUGE_VAL);
    unseen += cohort.bound(-1, -1);
  }
  return conditional_probability(found, found[0] > 0 ? 0 : unseen, survivors);
}

Probability any_fails(std::span<const RiskCurve> curves,
                      const std::function<Probability(const RiskCurve&)>& event) {
  std::vector<Probability> events(curves.size());
  std::ranges::transform(curves, events.begin(), event);
  return events.size() == 1 ? events.front() : Probability::any_of(events);
}

std::optional<std::uint32_t> first_flight_above(std::span<const RiskCurve> curves, double limit,
                                                std::uint32_t horizon, std::uint32_t after) {
  const std::vector<std::uint32_t>& breaks = curves.front().inspections();
  const auto probability = [curves](double flight) {
    return any_fails(
               curves,
               [flight](const RiskCurve& curve) { return curve.for_limit().single_flight(flight); })
        .upper();
  };
  std::uint32_t safe = after;
  while (safe < horizon) {
    const auto next_break = std::ranges::upper_bound(breaks, safe);
    const std::uint32_t start = next_break == breaks.begin() ? 0 : *std::prev(next_break);
    std::uint32_t trial = std::min({safe + 1 + (safe - start) / 20, horizon,
                                    next_break == breaks.end() ? horizon : *next_break});
    if (probability(trial) <= limit) {
      safe = trial;
      continue;
    }
    while (trial > safe + 1) {
      const std::uint32_t middle = std::midpoint(safe, trial);
      (probability(middle) > limit ? trial : safe) = middle;
    }
    return trial;
  }
  return std::nullopt;
}

}  // namespace fleettwin
