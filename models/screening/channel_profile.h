#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>

#include "models/screening/sample_statistics.h"
#include "models/screening/screening_options.h"

namespace fleettwin {

/// What is compared between flights. Most are logarithms, so that a fault of scale is a shift.
enum class Measure : std::uint8_t {
  /// ln |L|, where L is the stress of level flight: the median of the midpoints between
  /// neighbouring peaks and valleys, weighted by their magnitudes.
  kLevel,
  /// The sign of L.
  kSign,
  /// ln of the largest range, and of the furthest stress from zero.
  kRange,
  kPeak,
  /// (L − first sample) / L, and the same of the last. Each is near 1 on the ground.
  kStart,
  kEnd,
  /// ln of the samples in an hour, and of the samples of a flight with no hours.
  kSampleRate,
  kSampleCount,
  /// ln of the cycles in an hour.
  kCycleRate,
  /// ln of the peaks and valleys for each sample, and of the von Neumann ratio.
  kReversalShare,
  kRoughness,
};
inline constexpr std::size_t kMeasureCount = 11;

/// One value for each measure.
template <class Value>
struct ByMeasure {
  Value& operator[](Measure measure) { return values[static_cast<std::size_t>(measure)]; }
  const Value& operator[](Measure measure) const {
    return values[static_cast<std::size_t>(measure)];
  }
  bool operator==(const ByMeasure&) const = default;

  std::array<Value, kMeasureCount> values;
};

/// All that screening keeps of one channel of one flight. The default is an absent channel.
struct ChannelProfile {
  ChannelProfile() { measures.values.fill(NAN); }

  /// NaN where the flight does not show one.
  ByMeasure<float> measures;
  /// The checks that it fails whatever other flights are like.
  Checks failed;
  bool is_raw = false;
  /// Whether the sender has said how many samples were lost.
  bool is_timed = false;
  bool has_ground_marks = false;
  /// Whether samples pile up at the value with which it starts. That is ordinary on the ground.
  bool starts_at_limit = false;
};

/// A channel's samples as they are stored.
struct StoredSamples {
  std::span<const double> reversals;
  /// Empty, or one for each.
  std::span<const bool> on_ground;
  std::optional<SampleStatistics> raw;
};

/// `hours` is NaN if the flight has none that can be right.
ChannelProfile profile_samples(const StoredSamples& samples, double hours,
                               const ChannelPhysics& physics);

/// The same for counted cycles, as parallel columns.
ChannelProfile profile_cycles(std::span<const double> ranges, std::span<const double> means,
                              std::span<const double> counts, double hours,
                              const ChannelPhysics& physics);

}  // namespace fleettwin
