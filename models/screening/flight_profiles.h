#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "models/screening/channel_profile.h"

namespace fleettwin {

/// All that screening keeps of one flight apart from its channels.
struct FlightEntry {
  static constexpr std::int64_t kUndated = INT64_MIN;

  bool is_dated() const { return start != kUndated; }

  std::uint32_t number = 0;
  /// NaN if it has none.
  float hours = NAN;
  /// When it was flown and when it was stored, in seconds since 1970.
  std::int64_t start = kUndated;
  std::int64_t stored = 0;
  /// Tells this record of the flight from earlier and later ones.
  std::int64_t version = 0;
  /// Of its samples. Zero if they are too few for equal ones to mean anything.
  std::uint64_t digest = 0;

  /// These follow from the tail's other flights: see check_logbook().
  std::uint32_t repeats_flight = 0;
  Checks failed;
};

struct FlightProfile {
  FlightEntry entry;
  /// One for each of the fleet's channels. Empty for a flight that is withdrawn.
  std::vector<ChannelProfile> channels;
};

/// A tail's profiles in order of flight number. Copies share the chunks that they have not changed,
/// so appending to a long history costs what it does to a short one.
class FlightProfiles {
 public:
  static constexpr std::size_t kChunkFlights = 128;

  struct Chunk {
    std::vector<FlightEntry> entries;
    /// Each flight's in turn.
    std::vector<ChannelProfile> channels;
    /// The digest of its snapshot, once it has one.
    mutable std::atomic<std::uint64_t> saved_as = 0;
  };
  using Chunks = std::vector<std::shared_ptr<const Chunk>>;

  FlightProfiles() = default;
  /// All but the last must be full, and none empty.
  explicit FlightProfiles(Chunks chunks) : chunks_(std::move(chunks)) {}

  /// Adds, replaces or withdraws flights, by number. Returns the first place whose entry may have
  /// changed.
  std::size_t update(const std::map<std::uint32_t, FlightProfile>& changed,
                     const ScreeningOptions& options);

  std::size_t size() const {
    return chunks_.empty() ? 0
                           : (chunks_.size() - 1) * kChunkFlights + chunks_.back()->entries.size();
  }
  const FlightEntry& operator[](std::size_t place) const {
    return chunks_[place / kChunkFlights]->entries[place % kChunkFlights];
  }
  std::span<const ChannelProfile> channels(std::size_t place) const;
  /// The place of the first flight of that number or more.
  std::size_t place_of(std::uint32_t number) const;
  /// Null if there is no such flight.
  const FlightEntry* find(std::uint32_t number) const;
  /// Zero if there is no flight.
  std::uint32_t last_number() const { return size() == 0 ? 0 : (*this)[size() - 1].number; }

  const Chunks& chunks() const { return chunks_; }

 private:
  Chunks chunks_;
};

}  // namespace fleettwin
