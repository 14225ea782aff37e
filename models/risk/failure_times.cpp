#include "models/risk/failure_times.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fleettwin {
namespace {

constexpr std::size_t kBlock = 128;
// A window holds at most one in this many draws on either side, and its density changes by at most
// this much in its logarithm from the middle to an end.
constexpr std::size_t kWidestWindow = 12;
constexpr double kSteepestTilt = 1.2;
// Around the mode the density is level but curved, so a window is limited in its mass too.
constexpr double kLargestShare = 0.15;
constexpr double kLongestReach = 1e15;

// The b for which a density exp(b t) on [−1, 1] has this mean, by Cohen's approximation to the
// inverse Langevin function.
double tilt_of(double mean) {
  mean = std::isnan(mean) ? 0 : std::clamp(mean, -0.98, 0.98);
  return mean == 0 ? 1e-12 : mean * (3 - mean * mean) / (1 - mean * mean);
}

}  // namespace

double FailureTimes::error_of(const Jackknife& estimate) {
  const Jackknife parts = estimate[std::slice(1, kGroups, 1)];
  const Jackknife offsets = parts - parts.sum() / kGroups;
  return std::sqrt((offsets * offsets).sum() * (kGroups - 1) / kGroups);
}

void FailureTimes::add(std::span<const Batch> batches, std::size_t target) {
  for (const Batch& batch : batches) {
    for (const WeightedTime& draw : batch.targets[target]) {
      draws_.push_back({draw, batches_ % kGroups});
    }
    ++batches_;
  }
  std::ranges::sort(draws_, {}, &WeightedTime::time);
  blocks_.assign(draws_.size() / kBlock + 1, {});
  for (std::size_t i = 0; i < draws_.size(); ++i) {
    blocks_[i / kBlock].at(draws_[i].group) += draws_[i].mass;
  }
}

std::size_t FailureTimes::count_until(double time) const {
  return std::ranges::upper_bound(draws_, time, {}, &WeightedTime::time) - draws_.begin();
}

// Masses differ by many decades, so a range is never a difference of running totals.
FailureTimes::Sums FailureTimes::sums_between(std::size_t first, std::size_t last) const {
  Sums sums{};
  while (first < last) {
    if (first % kBlock == 0 && first + kBlock <= last) {
      std::ranges::transform(sums, blocks_[first / kBlock], sums.begin(), std::plus());
      first += kBlock;
    } else {
      sums.at(draws_[first].group) += draws_[first].mass;
      ++first;
    }
  }
  return sums;
}

Jackknife FailureTimes::jackknife(const Sums& sums) {
  const double total = std::accumulate(sums.begin(), sums.end(), 0.0);
  Jackknife estimate(total, kGroups + 1);
  for (std::size_t group = 0; group < kGroups; ++group) {
    estimate[group + 1] = (total - sums.at(group)) * kGroups / (kGroups - 1);
  }
  return estimate;
}

Jackknife FailureTimes::mass(double after, double until) const {
  return mean_of(sums_between(count_until(after), count_until(until)));
}

std::optional<Jackknife> FailureTimes::resolved_mass(double after, double until) const {
  const bool is_resolved = count_until(until) >= count_until(after) + kLeastDraws;
  return is_resolved ? std::optional(mass(after, until)) : std::nullopt;
}

double FailureTimes::bound(double after, double until) const {
  const std::size_t first = std::max(count_until(after), kLeastDraws) - kLeastDraws;
  const std::size_t last = std::min(count_until(until) + kLeastDraws, draws_.size());
  const Jackknife widened = mean_of(sums_between(first, last));
  return widened[0] + 2 * error_of(widened);
}

Jackknife FailureTimes::detected_mass(double after) const {
  Sums sums{};
  for (const Grouped& draw : std::span(draws_).subspan(count_until(after))) {
    sums.at(draw.group) += draw.mass * draw.detection;
  }
  return mean_of(sums);
}

std::optional<Jackknife> FailureTimes::mass_of_flight(double flight) const {
  const std::optional<Fit> fit = fit_around(flight);
  if (!fit) {
    return resolved_mass(flight - 1, flight);
  }
  const auto correction = corrections_.find(flight);
  return correction == corrections_.end() ? fit->density
                                          : Jackknife(fit->density * correction->second);
}

std::optional<FailureTimes::Window> FailureTimes::window_of(double flight) const {
  const std::optional<Fit> fit = fit_around(flight);
  return fit && fit->window.reach < fit->window.middle ? std::optional(fit->window) : std::nullopt;
}

std::optional<FailureTimes::Fit> FailureTimes::fit_around(double flight) const {
  if (draws_.empty()) {
    return std::nullopt;
  }
  const double middle = flight - 0.5;
  const std::size_t position = count_until(middle);
  const std::size_t neighbours = draws_.size() / kWidestWindow;
  const auto reach_to = [&](std::size_t draw) { return std::abs(draws_[draw].time - middle); };
  double reach = reach_to(std::min(position + neighbours, draws_.size() - 1));
  if (position >= neighbours && neighbours > 0) {
    reach = std::min(reach, reach_to(position - neighbours));
  }
  reach = std::min(reach, kLongestReach);

  const double largest_mass = kLargestShare * mass(-1, HUGE_VAL)[0];
  while (reach > 1) {
    const double low = std::max(middle - reach, 0.0);
    const double half = (middle + reach - low) / 2;
    const std::size_t first = count_until(low);
    const std::size_t last = count_until(middle + reach);
    if (count_until(middle + reach / 4) <
        count_until(std::max(middle - reach / 4, 0.0)) + kLeastDraws) {
      return std::nullopt;
    }
    Sums moments{};
    for (const Grouped& draw : std::span(draws_).subspan(first, last - first)) {
      moments.at(draw.group) += draw.mass * (draw.time - low - half) / half;
    }
    const Jackknife masses = mean_of(sums_between(first, last));
    const Jackknife tilts = Jackknife(mean_of(moments) / masses).apply(tilt_of);
    const double excess = std::max(std::abs(tilts[0]) / kSteepestTilt, masses[0] / largest_mass);
    if (excess <= 1) {
      return Fit{{middle, reach, tilts[0] / half},
                 masses * tilts / std::sinh(tilts) *
                     std::exp(tilts * ((middle - low - half) / half)) / (2 * half)};
    }
    reach *= std::clamp(0.9 / excess, 0.4, 0.8);
  }
  return std::nullopt;
}

}  // namespace fleettwin
