#include "models/screening/verdict.h"

#include <algorithm>
#include <bit>

namespace fleettwin {
namespace {

// A measure is unusual once it is this many spreads from the baseline, and beyond a least factor
// as well. The factors are what flying harder or gentler cannot explain.
constexpr float kSpreads = 4;
constexpr float kLevelInFleet = 1.8F;
constexpr float kLevelInTail = 1.6F;
constexpr float kRangeFactor = 4.0F;
constexpr float kGustRangeFactor = 5.0F;
constexpr float kDeadFactor = 25.0F;
constexpr float kPeakFactor = 5.0F;
constexpr float kSampleRateFactor = 1.3F;
constexpr float kSampleCountFactor = 5.0F;
constexpr float kCycleRateFactor = 8.0F;
constexpr float kReversalFactor = 5.0F;
// A recorder that takes this many samples an hour, and loses none, may be slower than the fleet's.
constexpr float kLeastOwnRate = 0.9F * 3600;
// Samples in random order have a von Neumann ratio of 2.
constexpr float kRandomRoughness = 1.5F;
constexpr float kOrderedRoughness = 0.5F;

class Comparison {
 public:
  Comparison(const ChannelProfile& profile, const Baseline::Channel& usual, std::size_t channel,
             std::vector<Doubt>& doubts)
      : profile_(profile), usual_(usual), channel_(channel), doubts_(doubts) {}

  // Of the gauge's sign and gain. Returns false if they are doubtful.
  bool check_scale() {
    using enum Measure;
    if (has(kSign) && value(kSign) != usual(kSign).median) {
      doubts_.push_back({Check::kReversed, channel_});
      return false;
    }
    if (is_below(kRange, kDeadFactor, Check::kDead)) {
      return false;
    }
    // A signal that has lost its offset has no level to compare.
    if (const UsualValues level = usual(kLevel);
        usual_[kLevel] && !has(kLevel) && value(kPeak) < level.high - level.spread) {
      doubts_.push_back({Check::kRescaled, channel_, std::exp(value(kPeak) - usual(kLevel).high)});
      return false;
    }
    const auto [measure, factor] =
        has(kLevel) ? std::pair(kLevel, kLevelInFleet) : std::pair(kRange, kRangeFactor);
    return !is_below(measure, factor, Check::kRescaled) &&
           !is_above(measure, factor, Check::kRescaled) &&
           !is_above(kPeak, kPeakFactor, Check::kSpike);
  }

  // Of where the record starts and ends. Returns false if that is doubtful.
  bool check_ends() {
    using enum Measure;
    if (profile_.has_ground_marks) {
      return !profile_.failed.has(Check::kCutShort);
    }
    const bool starts_in_air = rises_less_than(kStart, 0.5F);
    const bool ends_in_air = rises_less_than(kEnd, 0.5F);
    if (starts_in_air && ends_in_air) {
      const bool is_mirrored = rises_less_than(kStart, -0.5F) && rises_less_than(kEnd, -0.5F);
      doubts_.push_back({is_mirrored ? Check::kReversed : Check::kNoGroundCycle, channel_});
    } else if (starts_in_air || ends_in_air) {
      doubts_.push_back({Check::kCutShort, channel_});
    } else if (profile_.starts_at_limit && rises_less_than(kStart, 0.85F)) {
      doubts_.push_back({Check::kClipped, channel_});
    }
    return !starts_in_air && !ends_in_air;
  }

  void check_order() {
    using enum Measure;
    if (has(kRoughness) && value(kRoughness) > std::log(kRandomRoughness) &&
        usual(kRoughness).low < std::log(kOrderedRoughness) && !profile_.has_ground_marks) {
      doubts_.push_back({Check::kDisordered, channel_});
    } else {
      is_below(kReversalShare, kReversalFactor, Check::kDisordered);
    }
  }

  void check_length(bool is_whole) {
    using enum Measure;
    if (profile_.is_raw) {
      const Check check = is_whole ? Check::kThinned : Check::kCutShort;
      is_below(kSampleRate, kSampleRateFactor, check);
      is_below(kSampleCount, kSampleCountFactor, check);
    } else {
      is_below(kCycleRate, kCycleRateFactor, Check::kCutShort);
    }
  }

  // `high` lies about one spread above the middle.
  bool is_below(Measure measure, float factor, Check check) {
    return has(measure) && note_if(usual(measure).high - usual(measure).spread - value(measure) >
                                       std::max(std::log(factor), kSpreads * usual(measure).spread),
                                   measure, check);
  }

 private:
  bool has(Measure measure) const { return usual_[measure] && !std::isnan(value(measure)); }
  float value(Measure measure) const { return profile_.measures[measure]; }
  UsualValues usual(Measure measure) const { return usual_[measure].value_or(UsualValues()); }

  bool is_above(Measure measure, float factor, Check check) {
    return has(measure) && note_if(value(measure) - usual(measure).high >
                                       std::max(std::log(factor), kSpreads * usual(measure).spread),
                                   measure, check);
  }

  bool note_if(bool fails, Measure measure, Check check) {
    if (fails) {
      const float middle = usual(measure).high - usual(measure).spread;
      doubts_.push_back({check, channel_, std::exp(value(measure) - middle)});
    }
    return fails;
  }

  // Only where flights usually start and end well below their level.
  bool rises_less_than(Measure measure, float share) const {
    const UsualValues rise = usual(measure);
    return has(measure) && rise.high >= 0.4F && value(measure) < share * rise.high &&
           value(measure) < rise.high - (kSpreads + 1) * rise.spread;
  }

  const ChannelProfile& profile_;
  const Baseline::Channel& usual_;
  std::size_t channel_;
  std::vector<Doubt>& doubts_;
};

void add_each(Checks failed, std::size_t channel, std::vector<Doubt>& doubts) {
  for (std::uint32_t bits = failed.bits; bits != 0; bits &= bits - 1) {
    doubts.push_back({static_cast<Check>(std::countr_zero(bits)), channel});
  }
}

// This holds even where no sound gauge is there to compare with.
void compare_with_gravity(const ChannelProfile& profile, const ChannelPhysics& physics,
                          std::size_t channel, std::vector<Doubt>& doubts) {
  constexpr double kLeastLevelLoadFactor = 0.8;
  if (!physics.is_load_factor) {
    return;
  }
  const double level =
      profile.measures[Measure::kSign] * std::exp(profile.measures[Measure::kLevel]);
  const double load_factor = (level - physics.transfer.offset) / physics.transfer.gain;
  if (load_factor < kLeastLevelLoadFactor) {
    doubts.push_back({load_factor < 0 ? Check::kReversed : Check::kRescaled, channel, load_factor});
  }
}

// A gauge can lose gain and stay within the fleet's limits, if the tail flew heavy before.
// An accelerometer that records the increment over 1 g keeps its level as it does so.
void compare_with_tail(const ChannelProfile& profile, const Baseline::Channel& tail,
                       const Baseline::Channel& fleet, const ChannelPhysics& physics,
                       std::size_t channel, std::vector<Doubt>& doubts) {
  Comparison comparison(profile, tail, channel, doubts);
  const auto& own = tail[Measure::kLevel];
  const auto& all = fleet[Measure::kLevel];
  if (own && all && own->high <= all->high + std::log(kLevelInFleet)) {
    comparison.is_below(Measure::kLevel, kLevelInTail, Check::kRescaled);
  }
  if (physics.is_in_g) {
    comparison.is_below(Measure::kRange, kGustRangeFactor, Check::kRescaled);
  }
}

}  // namespace

std::vector<Doubt> doubts_about(const FlightProfiles& flights, std::size_t place,
                                const Baseline& tail, const Baseline& fleet,
                                const ScreeningOptions& options) {
  std::vector<Doubt> doubts;
  const FlightEntry& flight = flights[place];
  const std::span<const ChannelProfile> channels = flights.channels(place);
  for (std::size_t channel = 0; channel < channels.size(); ++channel) {
    const ChannelProfile& profile = channels[channel];
    add_each(profile.failed, channel, doubts);
    compare_with_gravity(profile, options.channels[channel], channel, doubts);
    if (fleet.channels.empty() || tail.channels.empty()) {
      continue;
    }
    Comparison comparison(profile, fleet.channels[channel], channel, doubts);
    if (comparison.check_scale()) {
      compare_with_tail(profile, tail.channels[channel], fleet.channels[channel],
                        options.channels[channel], channel, doubts);
    }
    comparison.check_order();
    const bool is_whole = comparison.check_ends();
    if (!flight.failed.has(Check::kHours)) {
      const bool has_own_rate =
          profile.is_timed && profile.measures[Measure::kSampleRate] >= std::log(kLeastOwnRate);
      Comparison(profile, (has_own_rate ? tail : fleet).channels[channel], channel, doubts)
          .check_length(is_whole);
    }
  }
  add_each(flight.failed, Doubt::kWholeFlight, doubts);
  // Equal peaks and valleys are ordinary on a test rig, and are doubted only where they are rare.
  if (flight.repeats_flight != 0 && fleet.repeats && fleet.repeats->high == 0) {
    doubts.push_back({Check::kRepeated});
  }

  std::vector<Doubt> distinct;
  for (const Doubt& doubt : doubts) {
    const auto is_same = [&](const Doubt& other) {
      return other.check == doubt.check && other.channel == doubt.channel;
    };
    if (!options.skipped.has(doubt.check) && std::ranges::none_of(distinct, is_same)) {
      distinct.push_back(doubt);
    }
  }
  return distinct;
}

}  // namespace fleettwin
