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
  for (const auto& [end, segment] : loads.history.segments()) {
    if (segment->saved_as == 0) {
      const std::string body = encode_segment(*segment);
      segment->saved_as = digest_of(body, fleet.model->digest);
      context.snapshots->save(owner, segment->saved_as, body);
    }
    ends.push_back(end);
    digests.push_back(segment->saved_as);
  }
  const std::vector boundaries(loads.history.boundaries().begin(),
                               loads.history.boundaries().end());
  context.snapshots->save(owner, fleet.model->digest,
                          encode(loads.sequence, loads.recorded_at, boundaries, ends, digests));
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
  if (!decode(context.snapshots->load(owner, fleet.model->digest), loads.sequence,
              loads.recorded_at, boundaries, ends, digests) ||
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
  loads.history = {{boundaries.begin(), boundaries.end()}, std::move(segments)};
  context.metrics->add(Metrics::Count::kSnapshotsLoaded);
  return loads;
}

}  // namespace fleettwin
