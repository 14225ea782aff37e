#include "models/screening/channel_profile.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <vector>

#include "models/screening/load_envelope.h"

namespace fleettwin {
namespace {

// A record with fewer of these shows too little of its shape to be judged by it.
constexpr std::uint64_t kLeastSamples = 32;
constexpr std::size_t kLeastReversals = 16;
constexpr std::size_t kMostMidpoints = 48;
// Where the range has fewer steps of the resolution than this, equal samples are ordinary.
constexpr double kLeastSteps = 20;
constexpr double kStuckShare = 0.15;
constexpr double kCoarseStuckShare = 0.4;
constexpr double kLeastStuckRun = 20;
constexpr double kMostLostShare = 0.1;

float log_of(double value) {
  return std::log(static_cast<float>(value));
}

// NaN unless nearly all the midpoints' power lies on one side of zero, as it does not for gusts
// about a zero mean. The weights keep a long taxi from deciding it.
double level_of(std::span<const double> reversals, const ChannelPhysics& physics) {
  constexpr double kOneSided = 0.8;
  std::array<double, kMostMidpoints> storage{};
  const auto magnitudes = std::span(storage).first(std::min(reversals.size() - 1, kMostMidpoints));
  double power = 0;
  double signed_power = 0;
  for (std::size_t i = 0; i < magnitudes.size(); ++i) {
    const std::size_t place = i * (reversals.size() - 1) / magnitudes.size();
    const double midpoint = physics.stress((reversals[place] + reversals[place + 1]) / 2);
    magnitudes[i] = std::abs(midpoint);
    power += midpoint * midpoint;
    signed_power += midpoint * magnitudes[i];
  }
  if (std::abs(signed_power) <= kOneSided * power) {
    return NAN;
  }
  std::ranges::sort(magnitudes);
  double left = std::accumulate(magnitudes.begin(), magnitudes.end(), 0.0) / 2;
  const auto median =
      std::ranges::find_if(magnitudes, [&](double magnitude) { return (left -= magnitude) <= 0; });
  return std::copysign(*median, signed_power);
}

// The reversals in the air without what cannot be a load, and which checks that fails.
std::vector<double> possible_in_air(const StoredSamples& samples, const LoadEnvelope& envelope,
                                    Checks& failed) {
  std::vector<double> kept;
  kept.reserve(samples.reversals.size());
  for (std::size_t i = 0; i < samples.reversals.size(); ++i) {
    const LoadEnvelope::Load load = envelope.classify(samples.reversals[i]);
    if (load == LoadEnvelope::Load::kMissingValue) {
      failed.add(Check::kMissingValues);
    } else if (load == LoadEnvelope::Load::kImpossible) {
      failed.add(Check::kImpossibleLoad);
    } else if (samples.on_ground.empty() || !samples.on_ground[i]) {
      kept.push_back(samples.reversals[i]);
    }
    if (load == LoadEnvelope::Load::kSpike) {
      failed.add(Check::kSpike);
    }
  }
  return kept;
}

// How often a test rig's sequence returns to this extreme, or 1 if the loads are not a rig's. A rig
// repeats its other peaks just as exactly, where a saturated gauge repeats only its limit.
double programmed_visits(std::span<const double> reversals, double extreme, double steps) {
  constexpr double kVisitsOfEachLevel = 8;
  std::map<double, double> visits;
  for (const double load : reversals) {
    ++visits[std::abs(load - extreme)];
  }
  const double own = visits.begin()->second;
  const bool has_few_levels = kVisitsOfEachLevel * static_cast<double>(visits.size()) <
                              std::min(steps, static_cast<double>(reversals.size()));
  return has_few_levels || std::next(visits.begin())->second >= 0.8 * own ? own : 1;
}

// No aircraft takes off, turns and lands within so small a range of load factor. A sensor's noise
// may span more, but unlike gusts it is in random order.
bool is_only_noise(const SampleStatistics& raw, double range_in_g) {
  constexpr std::uint64_t kLeastCount = 120;
  constexpr double kRandomOrder = 1.7;
  return raw.count >= kLeastCount &&
         range_in_g < (raw.von_neumann_ratio > kRandomOrder ? 0.125 : 0.055);
}

// Gives the measures that depend on the level, if the flight has one.
void measure_level(std::span<const double> reversals, std::span<const double> air, double highest,
                   const ChannelPhysics& physics, ChannelProfile& profile) {
  const double level = level_of(air, physics);
  if (std::isnan(level)) {
    // Without marks it may be a test's spectrum.
    if (physics.is_load_factor && profile.has_ground_marks) {
      profile.failed.add(Check::kRescaled);
    }
    return;
  }
  const auto rise_from = [&](double load) {
    return static_cast<float>(1 - physics.stress(load) / level);
  };
  profile.measures[Measure::kLevel] = log_of(std::abs(level));
  profile.measures[Measure::kSign] = level > 0 ? 1 : -1;
  profile.measures[Measure::kStart] = rise_from(reversals.front());
  profile.measures[Measure::kEnd] = rise_from(reversals.back());
  if (physics.needs_tension && level < 0 && highest < -level / 2) {
    profile.failed.add(Check::kReversed);
  }
}

void measure_length(const SampleStatistics& raw, double hours, ChannelProfile& profile) {
  const auto count = static_cast<double>(raw.count);
  const auto lost = static_cast<double>(raw.lost.value_or(0));
  profile.measures[Measure::kSampleRate] = log_of(count / hours);
  profile.measures[Measure::kSampleCount] = std::isnan(hours) ? log_of(count) : NAN;
  profile.is_timed = raw.lost.has_value();
  if (lost > kMostLostShare * (count + lost)) {
    profile.failed.add(Check::kThinned);
  }
}

// The checks that need the statistics of the raw samples.
void check_raw(const SampleStatistics& raw, std::span<const double> reversals, double least,
               double greatest, ChannelProfile& profile) {
  const auto count = static_cast<double>(raw.count);
  const double samples_per_reversal = count / static_cast<double>(reversals.size());
  profile.measures[Measure::kReversalShare] = -log_of(samples_per_reversal);
  profile.measures[Measure::kRoughness] = log_of(std::max(raw.von_neumann_ratio, 1e-12F));
  if (reversals.size() <= 2) {
    profile.failed.add(Check::kDisordered);
  }
  const double steps = (greatest - least) / raw.resolution;
  const double stuck_share = steps < kLeastSteps ? kCoarseStuckShare : kStuckShare;
  if (static_cast<double>(raw.longest_flat_run) >= std::max(stuck_share * count, kLeastStuckRun)) {
    profile.failed.add(Check::kStuck);
  }
  if (steps < kLeastSteps) {
    return;
  }
  // A smooth peak stays within one step of its top for a time in proportion to √(step / range).
  const double most_by_chance = 2 + 12 * samples_per_reversal / std::sqrt(steps);
  for (const auto& [extreme, samples] :
       {std::pair(least, raw.at_least), std::pair(greatest, raw.at_greatest)}) {
    if (static_cast<double>(samples) <= most_by_chance) {
      continue;
    }
    if (!profile.has_ground_marks &&
        (extreme == reversals.front() || extreme == reversals.back())) {
      profile.starts_at_limit = true;
    } else if (static_cast<double>(samples) >
               most_by_chance * programmed_visits(reversals, extreme, steps)) {
      profile.failed.add(Check::kClipped);
    }
  }
}

}  // namespace

ChannelProfile profile_samples(const StoredSamples& samples, double hours,
                               const ChannelPhysics& physics) {
  ChannelProfile profile;
  profile.is_raw = samples.raw.has_value();
  profile.has_ground_marks = !samples.on_ground.empty();
  if (profile.has_ground_marks && !(samples.on_ground.front() && samples.on_ground.back())) {
    profile.failed.add(Check::kCutShort);
  }
  const LoadEnvelope envelope(samples.reversals, samples.raw, physics);
  std::vector<double> kept;
  std::span<const double> air = samples.reversals;
  if (profile.has_ground_marks || !envelope.is_all_ordinary()) {
    air = kept = possible_in_air(samples, envelope, profile.failed);
  }
  const auto [least, greatest] =
      air.empty() ? std::ranges::minmax_result<double>{} : std::ranges::minmax(air);
  if (least == greatest ||
      (physics.is_in_g && samples.raw && is_only_noise(*samples.raw, greatest - least))) {
    profile.failed.add(Check::kDead);
    return profile;
  }

  using enum Measure;
  const double low = std::min(physics.stress(least), physics.stress(greatest));
  const double high = std::max(physics.stress(least), physics.stress(greatest));
  profile.measures[kRange] = log_of(high - low);
  profile.measures[kPeak] = log_of(std::max(high, -low));
  profile.measures[kCycleRate] = log_of(static_cast<double>(air.size()) / 2 / hours);
  if (samples.raw) {
    measure_length(*samples.raw, hours, profile);
  }
  // A test rig's sequence of peaks and valleys repeats its extremes, and has no level flight.
  const bool is_flown =
      samples.raw ? samples.raw->count >= kLeastSamples : std::ranges::count(air, greatest) <= 2;
  if (is_flown && air.size() >= kLeastReversals) {
    measure_level(samples.reversals, air, high, physics, profile);
  }
  // What is no load would decide the statistics.
  if (samples.raw && is_flown &&
      !profile.failed.has_any({Check::kMissingValues, Check::kImpossibleLoad})) {
    check_raw(*samples.raw, air, least, greatest, profile);
  }
  return profile;
}

ChannelProfile profile_cycles(std::span<const double> ranges, std::span<const double> means,
                              std::span<const double> counts, double hours,
                              const ChannelPhysics& physics) {
  ChannelProfile profile;
  double largest = 0;
  double cycles = 0;
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    if (is_impossible({ranges[i], means[i], counts[i]}, physics)) {
      profile.failed.add(Check::kImpossibleLoad);
    } else if (counts[i] > 0) {
      largest = std::max(largest, ranges[i]);
      cycles += counts[i];
    }
  }
  if (largest == 0) {
    profile.failed.add(Check::kDead);
    return profile;
  }
  profile.measures[Measure::kRange] = log_of(std::abs(physics.transfer.gain) * largest);
  profile.measures[Measure::kCycleRate] = log_of(cycles / hours);
  return profile;
}

}  // namespace fleettwin
