#include "server/twin/snapshots/load_snapshot.h"

#include "models/inference/digest.h"
#include "server/twin/snapshots/snapshot_codec.h"

namespace fleettwin {

template <class Codec>
void code_fields(Codec& codec, Coded<Codec, LoadRun>& run) {
  codec(run.load, run.count);
}

template <class Codec>
void code_fields(Codec& codec, Coded<Codec, LoadTotals>& totals) {
  codec(totals.flights, totals.cycles, totals.severity, totals.squared_severity,
        totals.cubed_severity, totals.largest_severity, totals.sums, totals.peak,
        totals.squared_peak, totals.largest_peak, totals.carryover, totals.series);
}

template <class Codec>
void code_fields(Codec& codec, Coded<Codec, FlightTimes::Dated>& dated) {
  codec(dated.flight, dated.seconds);
}

template <class Codec>
void code_fields(Codec& codec, Coded<Codec, FlightTotals>& span) {
  codec(span.loads, span.times.hours, span.times.timed_flights, span.times.first, span.times.last,
        span.last_flight);
}

template <class Codec>
void code_fields(Codec& codec, Coded<Codec, FlightEntry>& entry) {
  codec(entry.number, entry.hours, entry.start, entry.stored, entry.version, entry.digest,
        entry.repeats_flight, entry.failed.bits);
}

template <class Codec>
void code_fields(Codec& codec, Coded<Codec, ChannelProfile>& profile) {
  for (auto& value : profile.measures.values) {
    codec(value);
  }
  codec(profile.failed.bits, profile.is_raw, profile.is_timed, profile.has_ground_marks,
        profile.starts_at_limit);
}

namespace {

// Absent if a chunk is lost, or does not fit the model.
std::optional<FlightProfiles> restore_profiles(const TwinContext& context,
                                               const SnapshotOwner& owner, const FleetModel& model,
                                               std::span<const std::uint64_t> digests) {
  FlightProfiles::Chunks chunks;
  for (const std::uint64_t digest : digests) {
    auto chunk = std::make_shared<FlightProfiles::Chunk>();
    const bool is_last = chunks.size() + 1 == digests.size();
    if (!decode(context.snapshots->load(owner, digest), chunk->entries, chunk->channels) ||
        chunk->entries.empty() || chunk->entries.size() > FlightProfiles::kChunkFlights ||
        (!is_last && chunk->entries.size() < FlightProfiles::kChunkFlights) ||
        chunk->channels.size() != chunk->entries.size() * model.channels.size()) {
      return std::nullopt;
    }
    chunk->saved_as = digest;
    chunks.push_back(std::move(chunk));
  }
  return FlightProfiles(std::move(chunks));
}

}  // namespace

std::string encode_chunk(const FlightProfiles::Chunk& chunk) {
  return encode(chunk.entries, chunk.channels);
}

std::shared_ptr<const LoadHistory::Segment> decode_segment(const std::optional<std::string>& body,
                                                           const FleetModel& model) {
  std::vector<std::uint32_t> ends;
  std::vector<FlightTotals> totals;
  if (!decode(body, ends, totals) || ends.empty() || ends.size() != totals.size()) {
    return nullptr;
  }
  LoadHistory::Spans spans;
  for (std::size_t i = 0; i < ends.size(); ++i) {
    if (totals[i].loads.size() != model.control_points.size()) {
      return nullptr;
    }
    spans[ends[i]] = std::make_shared<FlightTotals>(std::move(totals[i]));
  }
  return std::make_shared<LoadHistory::Segment>(std::move(spans));
}

std::string encode_segment(const LoadHistory::Segment& segment) {
  std::vector<std::uint32_t> ends;
  std::vector<FlightTotals> totals;
  for (const auto& [end, span] : segment.spans) {
    ends.push_back(end);
    totals.push_back(*span);
  }
  return encode(ends, totals);
}

void save_loads(const TwinContext& context, const FleetRecord& fleet, const std::string& tail,
                const RecordedLoads& loads) {
  const SnapshotOwner owner{fleet.id, tail};
  std::vector<std::uint32_t> ends;
  std::vector<std::uint64_t> digests;
  const auto save_once = [&](const auto& part, const auto& encode_part) -> std::uint64_t {
    if (part.saved_as == 0) {
      const std::string body = encode_part(part);
      part.saved_as = digest_of(body, fleet.model->digest);
      context.snapshots->save(owner, part.saved_as, body);
    }
    return part.saved_as;
  };
  for (const auto& [end, segment] : loads.history.segments()) {
    ends.push_back(end);
    digests.push_back(save_once(*segment, encode_segment));
  }
  std::vector<std::uint64_t> chunks;
  for (const auto& chunk : loads.screening.flights().chunks()) {
    chunks.push_back(save_once(*chunk, encode_chunk));
  }
  const std::vector boundaries(loads.history.boundaries().begin(),
                               loads.history.boundaries().end());
  context.snapshots->save(
      owner, fleet.model->digest,
      encode(loads.sequence, loads.recorded_at, boundaries, ends, digests, chunks, loads.excluded));
  digests.insert(digests.end(), chunks.begin(), chunks.end());
  digests.push_back(fleet.model->digest);
  context.snapshots->keep_only(owner, digests);
  context.metrics->add(Metrics::Count::kSnapshotsSaved);
}

RecordedLoads restore_loads(const TwinContext& context, const FleetRecord& fleet,
                            const std::string& tail) {
  const SnapshotOwner owner{fleet.id, tail};
  RecordedLoads loads;
  std::vector<std::uint32_t> boundaries;
  std::vector<std::uint32_t> ends;
  std::vector<std::uint64_t> digests;
  std::vector<std::uint64_t> chunks;
  if (!decode(context.snapshots->load(owner, fleet.model->digest), loads.sequence,
              loads.recorded_at, boundaries, ends, digests, chunks, loads.excluded) ||
      ends.size() != digests.size() || loads.sequence < 1 || loads.sequence > fleet.sequence) {
    return {};
  }
  const auto last = context.journal->changes(fleet.id, tail, loads.sequence - 1, loads.sequence);
  if (last.empty() || last.front().recorded_at != loads.recorded_at) {
    return {};
  }
  LoadHistory::Segments segments;
  for (std::size_t i = 0; i < ends.size(); ++i) {
    const auto segment = decode_segment(context.snapshots->load(owner, digests[i]), *fleet.model);
    if (!segment) {
      return {};
    }
    segment->saved_as = digests[i];
    segments[ends[i]] = segment;
  }
  std::optional<FlightProfiles> profiles = restore_profiles(context, owner, *fleet.model, chunks);
  if (!profiles) {
    return {};
  }
  loads.screening = TailScreening(*std::move(profiles));
  loads.history = {{boundaries.begin(), boundaries.end()}, std::move(segments)};
  context.metrics->add(Metrics::Count::kSnapshotsLoaded);
  return loads;
}

}  // namespace fleettwin
