#include "server/twin/verification.h"

#include <fmt/core.h>

#include <mutex>

#include "proto/suggestion.h"
#include "server/twin/facts/fact_transfer.h"
#include "server/twin/snapshots/filter_snapshot.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {
namespace {

std::size_t read_all_facts(const JournalReader& journal, const FleetHead& head) {
  Sequence last = 0;
  journal.scan(head.id, {.until = head.sequence}, [&](const Fact& fact) {
    if (fact.sequence != ++last || export_fact(fact).body_case() == v1::Fact::BODY_NOT_SET) {
      throw StoreError(fmt::format("fleet {} has lost fact {}", quote(head.name), last), true);
    }
    return true;
  });
  return last;
}

std::string bytes_of(const RecordedLoads& loads) {
  std::string bytes;
  for (const auto& [end, segment] : loads.history.segments()) {
    bytes += encode_segment(*segment);
  }
  for (const auto& chunk : loads.screening.flights().chunks()) {
    bytes += encode_chunk(*chunk);
  }
  return bytes;
}

std::string bytes_of(const DiagnosedPoint& point) {
  const TailPosterior& posterior = *point.posterior;
  if (posterior.steps.empty()) {
    return point.error;
  }
  return encode_diagnoses(posterior.steps, posterior.message) +
         encode_particles(*posterior.fetch_particles(never_interrupt));
}

std::vector<std::string> differences(const TailTwin& cached, const TailTwin& replayed) {
  std::vector<std::string> parts;
  if (bytes_of(cached.loads) != bytes_of(replayed.loads)) {
    parts.emplace_back("its summed loads");
  }
  for (std::size_t i = 0; i < cached.points.size(); ++i) {
    if (bytes_of(cached.points[i]) != bytes_of(replayed.points[i])) {
      parts.push_back("its filter at " + quote(cached.fleet->control_points[i].name));
    }
  }
  return parts;
}

}  // namespace

Verification verify(const JournalReader& journal, const std::filesystem::path& snapshot_file,
                    std::size_t threads) {
  SnapshotStore snapshots(snapshot_file, kSnapshotVersion, Database::Access::kRead);
  SnapshotStore no_snapshots("", kSnapshotVersion, Database::Access::kRead);
  Verification result;
  try {
    if (const std::size_t damaged = snapshots.count_damaged()) {
      result.snapshot_faults.push_back(fmt::format("{} snapshots fail their checksums", damaged));
    }
  } catch (const StoreError& error) {
    result.snapshot_faults.emplace_back(error.what());
  }

  Metrics metrics;
  ParticleCache cache(std::nullopt);
  WorkerPool pool(threads);
  const TwinContext with{&journal, &snapshots, &metrics, &pool, &cache, &pool};
  const TwinContext without{&journal, &no_snapshots, &metrics, &pool, &cache, &pool};
  std::mutex mutex;
  read_all_facts(journal, {kServerJournal, "", journal.last_sequence(kServerJournal)});
  for (const FleetHead& head : journal.fleets()) {
    result.facts += read_all_facts(journal, head);
    const FleetRecord fleet = read_fleet_record(journal, head);
    const auto cached = advance_fleet(with, fleet, nullptr, {}, never_interrupt);
    const auto replayed = advance_fleet(without, fleet, nullptr, {}, never_interrupt);
    const std::vector<std::pair<std::string, TailRecord>> tails(fleet.tails->begin(),
                                                                fleet.tails->end());
    result.tails += tails.size();
    pool.for_each(tails.size(), [&](std::size_t index) {
      const std::string& tail = tails[index].first;
      for (const std::string& part :
           differences(*cached->tails.at(tail), *replayed->tails.at(tail))) {
        const std::lock_guard lock(mutex);
        result.snapshot_faults.push_back(
            fmt::format("tail {} of fleet {}: the snapshot of {} differs from the replay",
                        quote(tail), quote(head.name), part));
      }
    });
  }
  pool.drain();
  result.snapshots = metrics.count(Metrics::Count::kSnapshotsLoaded);
  return result;
}

}  // namespace fleettwin
