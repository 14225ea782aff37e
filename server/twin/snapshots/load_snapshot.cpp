#include "server/twin/snapshots/load_snapshot.h"

#include "models/inference/digest.h"
#include "server/twin/snapshots/snapshot_codec.h"

namespace fleettwin {

template <class Codec>
void pass(Codec& codec, On<Codec, LoadRun>& run) {
  codec(run.load, run.count);
}

template <class Codec>
void pass(Codec& codec, On<Codec, LoadTotals>& totals) {
  codec(totals.flights, totals.cycles, totals.severity, totals.squared_severity,
        totals.cubed_severity, totals.largest_severity, totals.sums, totals.peak,
        totals.squared_peak, totals.largest_peak, totals.memory, totals.series);
}

template <class Codec>
void pass(Codec& codec, On<Codec, FlightTimes::Dated>& dated) {
  codec(dated.flight, dated.seconds);
}

template <class Codec>
void pass(Codec& codec, On<Codec, FlightTotals>& span) {
  codec(span.loads, span.times.hours, span.times.timed_flights, span.times.first, span.times.last,
        span.last_flight);
}

std::shared_ptr<const LoadHistory::Chapter> decode_chapter(const std::optional<std::string>& body,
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
  return std::make_shared<LoadHistory::Chapter>(std::move(spans));
}

std::string encode_chapter(const LoadHistory::Chapter& chapter) {
  std::vector<std::uint32_t> ends;
  std::vector<FlightTotals> totals;
  for (const auto& [end, span] : chapter.spans) {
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
  for (const auto& [end, chapter] : loads.history.chapters()) {
    if (chapter->saved_as == 0) {
      const std::string body = encode_chapter(*chapter);
      chapter->saved_as = digest_of(body, fleet.model->digest);
      context.snapshots->save(owner, chapter->saved_as, body);
    }
    ends.push_back(end);
    digests.push_back(chapter->saved_as);
  }
  const std::vector cuts(loads.history.cuts().begin(), loads.history.cuts().end());
  context.snapshots->save(owner, fleet.model->digest,
                          encode(loads.sequence, loads.recorded_at, cuts, ends, digests));
  digests.push_back(fleet.model->digest);
  context.snapshots->keep_only(owner, digests);
  context.metrics->add(Metrics::Count::kSnapshotsSaved);
}

RecordedLoads restore_loads(const TwinContext& context, const FleetRecord& fleet,
                            const std::string& tail) {
  const SnapshotOwner owner{fleet.id, tail};
  RecordedLoads loads;
  std::vector<std::uint32_t> cuts;
  std::vector<std::uint32_t> ends;
  std::vector<std::uint64_t> digests;
  if (!decode(context.snapshots->load(owner, fleet.model->digest), loads.sequence,
              loads.recorded_at, cuts, ends, digests) ||
      ends.size() != digests.size() || loads.sequence < 1 || loads.sequence > fleet.sequence) {
    return {};
  }
  const auto last = context.journal->changes(fleet.id, tail, loads.sequence - 1, loads.sequence);
  if (last.empty() || last.front().recorded_at != loads.recorded_at) {
    return {};
  }
  LoadHistory::Chapters chapters;
  for (std::size_t i = 0; i < ends.size(); ++i) {
    const auto chapter = decode_chapter(context.snapshots->load(owner, digests[i]), *fleet.model);
    if (!chapter) {
      return {};
    }
    chapter->saved_as = digests[i];
    chapters[ends[i]] = chapter;
  }
  loads.history = {{cuts.begin(), cuts.end()}, std::move(chapters)};
  context.metrics->add(Metrics::Count::kSnapshotsLoaded);
  return loads;
}

}  // namespace fleettwin
