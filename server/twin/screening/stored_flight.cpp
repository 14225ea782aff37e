#include "server/twin/screening/stored_flight.h"

#include "models/inference/digest.h"
#include "models/screening/load_envelope.h"
#include "models/screening/logbook_checks.h"

namespace fleettwin {
namespace {

constexpr int kLeastReversalsToRepeat = 16;

template <class Value>
std::span<const Value> span_of(const google::protobuf::RepeatedField<Value>& values) {
  return {values.data(), static_cast<std::size_t>(values.size())};
}

StoredSamples stored_samples(const v1::Samples& samples) {
  StoredSamples stored{span_of(samples.values()), span_of(samples.on_ground())};
  if (const v1::SampleStatistics& raw = samples.statistics(); samples.has_statistics()) {
    stored.raw = {raw.count(),
                  raw.at_greatest(),
                  raw.at_least(),
                  raw.longest_flat_run(),
                  raw.resolution(),
                  raw.largest_step(),
                  raw.von_neumann_ratio(),
                  raw.has_lost() ? std::optional(raw.lost()) : std::nullopt};
  }
  return stored;
}

// The number of the fleet's channels if it no longer reads this one.
std::size_t index_of(const v1::Channel& channel, const FleetModel& model) {
  return std::ranges::find(model.channels, channel.name()) - model.channels.begin();
}

void drop_samples(const ChannelPhysics& physics, bool is_trusted, v1::Samples& samples) {
  const StoredSamples stored = stored_samples(samples);
  const LoadEnvelope envelope(stored.reversals, stored.raw, physics);
  if (envelope.is_all_ordinary()) {
    return;
  }
  v1::Samples kept;
  for (std::size_t i = 0; i < stored.reversals.size(); ++i) {
    const LoadEnvelope::Load load = envelope.classify(stored.reversals[i]);
    if (load != LoadEnvelope::Load::kMissingValue &&
        (is_trusted || load != LoadEnvelope::Load::kImpossible)) {
      kept.add_values(stored.reversals[i]);
      if (!stored.on_ground.empty()) {
        kept.add_on_ground(stored.on_ground[i]);
      }
    }
  }
  samples = std::move(kept);
}

}  // namespace

FlightProfile profile_flight(const v1::Flight& flight, const FleetModel& model) {
  FlightProfile profile;
  if (flight.withdrawn()) {
    return profile;
  }
  FlightEntry& entry = profile.entry;
  entry.hours = flight.has_hours() ? static_cast<float>(flight.hours()) : NAN;
  entry.start = flight.has_start_time() ? flight.start_time().seconds() : FlightEntry::kUndated;
  const double hours = are_possible_hours(entry.hours, model.screening) ? entry.hours : NAN;
  profile.channels.resize(model.channels.size());
  for (const v1::Channel& channel : flight.channels()) {
    const std::size_t index = index_of(channel, model);
    if (index == model.channels.size()) {
      continue;
    }
    const ChannelPhysics& physics = model.screening.channels[index];
    if (const v1::Cycles& cycles = channel.cycles(); channel.has_cycles()) {
      profile.channels[index] = profile_cycles(span_of(cycles.ranges()), span_of(cycles.means()),
                                               span_of(cycles.counts()), hours, physics);
      continue;
    }
    profile.channels[index] = profile_samples(stored_samples(channel.samples()), hours, physics);
    if (channel.samples().values_size() >= kLeastReversalsToRepeat) {
      entry.digest = digest_of(span_of(channel.samples().values()), entry.digest);
    }
  }
  return profile;
}

bool has_impossible_loads(const FlightProfile& profile) {
  return std::ranges::any_of(profile.channels, [](const ChannelProfile& channel) {
    return channel.failed.has_any({Check::kMissingValues, Check::kImpossibleLoad});
  });
}

v1::Flight possible_loads(v1::Flight flight, const FleetModel& model, bool is_trusted) {
  is_trusted = is_trusted || model.screening.skipped.has(Check::kImpossibleLoad);
  for (v1::Channel& channel : *flight.mutable_channels()) {
    const std::size_t index = index_of(channel, model);
    if (index == model.channels.size()) {
      continue;
    }
    const ChannelPhysics& physics = model.screening.channels[index];
    if (channel.has_samples()) {
      drop_samples(physics, is_trusted, *channel.mutable_samples());
      continue;
    }
    v1::Cycles& cycles = *channel.mutable_cycles();
    for (int i = 0; !is_trusted && i < cycles.ranges_size(); ++i) {
      if (is_impossible({cycles.ranges(i), cycles.means(i), cycles.counts(i)}, physics)) {
        cycles.set_counts(i, 0);
      }
    }
  }
  return flight;
}

}  // namespace fleettwin
