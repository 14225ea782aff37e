#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include <memory>
#include "models/risk/failure_times.h"
#include "models/risk/probability.h"

namespace fleettwin {

/// A control point's risk over its coming flights, which are counted from now, the next being 1.
///
/// Planned inspections cut the future into intervals. In each, the cracks fall into cohorts: the
/// current one, and those that began with a repair at each earlier inspection.
class RiskCurve {
 public:
  /// `inspections` are the flights that they follow, ascending. With `only_cohort`, every answer is
  /// conditional on that cohort, and none may be asked of a flight before its repair.
  explicit RiskCurve(std::vector<std::uint32_t> inspections,
                     std::optional<std::size_t> only_cohort = std::nullopt);

  /// Takes more batches of a cohort, whose targets are its intervals from the first on.
  void add(std::size_t cohort, std::span<const Batch> batches);

  /// Corrects a cohort's share of a flight's SFPOF, if that is large enough to matter, by a factor
  /// that `correction` finds for a target and a window. No batch may be added afterwards.
  void correct(
      std::size_t cohort, double flight,
      const std::function<Jackknife(std::size_t, const FailureTimes::Window&)>& correction);

  /// Of failing on that flight, having come through those before: the SFPOF.
  Probability single_flight(double flight) const;
  /// Of failing by that flight, having come through the last inspection before it.
  Probability since_inspection(double flight) const;
  /// Of failing by that flight.
  Probability within(double flight) const;
  /// That an inspection reports a crack, having come through to it.
  Probability detection(std::size_t inspection) const;

  const std::vector<std::uint32_t>& inspections() const { return inspections_; }

  /// From now on, batches and corrections no longer move first_flight_above().
  void fix_limit() { for_limit_ = std::make_shared<const RiskCurve>(*this); }
  const RiskCurve& for_limit() const { return for_limit_ ? *for_limit_ : *this; }

 private:
  using Estimate = std::function<std::optional<Jackknife>(const FailureTimes&)>;

  std::size_t interval_of(double flight) const;
  double start_of(std::size_t interval) const;
  /// The probability of failing in (after, until], given none until `after`.
  Probability share(std::size_t interval, double after, double until,
                    const Estimate& estimate) const;
  Probability failing_by(std::size_t interval, double time) const;

  std::span<const FailureTimes> cohorts_in(std::size_t interval) const;

  std::vector<std::uint32_t> inspections_;
  std::optional<std::size_t> only_cohort_;
  /// By interval and cohort.
  std::vector<std::vector<FailureTimes>> times_;
  std::shared_ptr<const RiskCurve> for_limit_;
};

/// That an event of each curve, such as failing on some flight, happens to at least one of them.
Probability any_fails(std::span<const RiskCurve> curves,
                      const std::function<Probability(const RiskCurve&)>& event);

/// How many flights ahead a limit or a deadline is looked for.
inline constexpr std::uint32_t kFarthestLimit = 100'000;

/// The first flight in (after, horizon] on which the SFPOF of some control points together, plus
/// twice its error, exceeds `limit`. They must have the same inspections. The search steps by a
/// twentieth of the flights since the last of those.
std::optional<std::uint32_t> first_flight_above(std::span<const RiskCurve> curves, double limit,
                                                std::uint32_t horizon, std::uint32_t after = 0);

}  // namespace fleettwin
