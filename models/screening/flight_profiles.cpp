#include "models/screening/flight_profiles.h"

#include <algorithm>

#include "models/screening/logbook_checks.h"

namespace fleettwin {

std::span<const ChannelProfile> FlightProfiles::channels(std::size_t place) const {
  const Chunk& chunk = *chunks_[place / kChunkFlights];
  const std::size_t each = chunk.channels.size() / chunk.entries.size();
  return std::span(chunk.channels).subspan(place % kChunkFlights * each, each);
}

std::size_t FlightProfiles::place_of(std::uint32_t number) const {
  const auto chunk = std::ranges::lower_bound(
      chunks_, number, {}, [](const auto& each) { return each->entries.back().number; });
  if (chunk == chunks_.end()) {
    return size();
  }
  const std::vector<FlightEntry>& entries = (*chunk)->entries;
  return (chunk - chunks_.begin()) * kChunkFlights +
         (std::ranges::lower_bound(entries, number, {}, &FlightEntry::number) - entries.begin());
}

const FlightEntry* FlightProfiles::find(std::uint32_t number) const {
  const std::size_t place = place_of(number);
  return place < size() && (*this)[place].number == number ? &(*this)[place] : nullptr;
}

std::size_t FlightProfiles::update(const std::map<std::uint32_t, FlightProfile>& changed,
                                   const ScreeningOptions& options) {
  if (changed.empty()) {
    return size();
  }
  const std::size_t first_changed = place_of(changed.begin()->first);
  const std::size_t first = first_changed - std::min(first_changed, kLogbookLookAhead);
  const std::size_t kept_chunks = first / kChunkFlights;

  std::vector<std::shared_ptr<Chunk>> rebuilt;
  const auto append = [&](const FlightEntry& entry, std::span<const ChannelProfile> profiles) {
    if (rebuilt.empty() || rebuilt.back()->entries.size() == kChunkFlights) {
      const std::size_t expected = std::min(size() + changed.size(), kChunkFlights);
      rebuilt.push_back(std::make_shared<Chunk>());
      rebuilt.back()->entries.reserve(expected);
      rebuilt.back()->channels.reserve(expected * profiles.size());
    }
    rebuilt.back()->entries.push_back(entry);
    for (const ChannelProfile& profile : profiles) {
      rebuilt.back()->channels.push_back(profile);
    }
  };
  std::size_t place = kept_chunks * kChunkFlights;
  const auto keep_until = [&](std::size_t end) {
    for (; place < end; ++place) {
      append((*this)[place], channels(place));
    }
  };
  for (const auto& [number, flight] : changed) {
    keep_until(place_of(number));
    place += find(number) != nullptr ? 1 : 0;
    if (!flight.channels.empty()) {
      append(flight.entry, flight.channels);
    }
  }
  keep_until(size());
  chunks_.resize(kept_chunks);
  chunks_.insert(chunks_.end(), rebuilt.begin(), rebuilt.end());

  check_logbook(*this, first, options, [&](std::size_t at) -> FlightEntry& {
    return rebuilt[at / kChunkFlights - kept_chunks]->entries[at % kChunkFlights];
  });
  return first;
}

}  // namespace fleettwin
