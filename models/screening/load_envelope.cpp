#include "models/screening/load_envelope.h"

#include <algorithm>
#include <array>
#include <vector>

namespace fleettwin {
namespace {

constexpr double kSmallestCode = 999;
constexpr std::size_t kLeastToTrim = 16;
constexpr std::size_t kReversalsPerTrimmed = 50;

// Distances from the envelope, in scales. Ultimate load is at most about ten times the load of
// level flight, which the scale exceeds.
constexpr double kImpossibleDistance = 8;
constexpr double kCodeDistance = 2;
constexpr double kSpikeDistance = 1.5;
constexpr double kSpikeDistanceWithoutSamples = 4;
// A jump covers at least this share of its distance in one step.
constexpr double kAbruptShare = 0.7;

}  // namespace

bool is_missing_value_code(double load) {
  static constexpr auto kCodes =
      std::to_array<double>({999, 999.25, 999.9, 999.99, 9999, 9999.9, 9999.99, 32767, 32768, 65535,
                             99999, 99999.9, 999999, 9999999, 2147483647, 2147483648, 4294967295});
  return std::abs(load) >= kSmallestCode && std::ranges::binary_search(kCodes, std::abs(load));
}

LoadEnvelope::LoadEnvelope(std::span<const double> reversals,
                           const std::optional<SampleStatistics>& raw,
                           const ChannelPhysics& physics)
    : physics_(&physics) {
  double total = 0;
  double furthest = 0;
  double furthest_load = 0;
  for (const double load : reversals) {
    total += std::abs(physics.stress(load));
    furthest = std::max(furthest, std::abs(physics.stress(load)));
    furthest_load = std::max(furthest_load, std::abs(load));
  }
  // The scale is about the mean magnitude at least, so most flights need no sorting.
  is_all_ordinary_ =
      furthest * static_cast<double>(reversals.size()) <= (1 + kSpikeDistance) * total &&
      furthest < physics.impossible_stress && furthest_load < kSmallestCode;
  if (is_all_ordinary_) {
    return;
  }
  if (raw) {
    largest_step_ = std::abs(physics.transfer.gain) * raw->largest_step;
  }
  std::vector<double> stresses;
  stresses.reserve(reversals.size());
  for (const double load : reversals) {
    if (!is_missing_value_code(load) &&
        std::abs(physics.stress(load)) < physics.impossible_stress) {
      stresses.push_back(physics.stress(load));
    }
  }
  if (stresses.empty()) {
    return;
  }
  is_trimmed_ = stresses.size() >= kLeastToTrim;
  const auto kept_rank =
      static_cast<std::ptrdiff_t>(is_trimmed_ ? 1 + stresses.size() / kReversalsPerTrimmed : 0);
  const auto outermost_kept = [&](auto order) {
    std::ranges::partial_sort(stresses, stresses.begin() + kept_rank + 1, order);
    return stresses[kept_rank];
  };
  low_ = outermost_kept(std::less());
  high_ = outermost_kept(std::greater());
}

LoadEnvelope::Load LoadEnvelope::classify(double load) const {
  if (is_all_ordinary_) {
    return Load::kOrdinary;
  }
  const double stress = physics_->stress(load);
  const double distance = std::max(low_ - stress, stress - high_);
  const double scale = std::max({high_ - low_, high_, -low_});
  if (is_missing_value_code(load) && distance > kCodeDistance * scale) {
    return Load::kMissingValue;
  }
  if (std::abs(stress) >= physics_->impossible_stress) {
    return Load::kImpossible;
  }
  if (!is_trimmed_ || distance <= kSpikeDistance * scale) {
    return Load::kOrdinary;
  }
  if (!largest_step_) {
    return distance > kSpikeDistanceWithoutSamples * scale ? Load::kSpike : Load::kOrdinary;
  }
  if (*largest_step_ < kAbruptShare * distance) {
    return Load::kOrdinary;
  }
  return distance > kImpossibleDistance * scale ? Load::kImpossible : Load::kSpike;
}

bool is_impossible(const Cycle& load, const ChannelPhysics& physics) {
  const Cycle stress = physics.transfer(load);
  return stress.count > 0 && std::abs(stress.mean) + stress.range / 2 >= physics.impossible_stress;
}

}  // namespace fleettwin
