#pragma once

#include "models/inference/interrupt.h"
#include "server/store/journal_reader.h"
#include "server/store/snapshot_store.h"
#include "server/telemetry/metrics.h"
#include "server/twin/state/particle_cache.h"
#include "server/twin/state/worker_pool.h"

namespace fleettwin {

/// Snapshots of any other version are ignored, and rebuilt from the journal. Any change in their
/// encoding, or in what a filter computes, needs a new one.
inline constexpr std::int64_t kSnapshotVersion = 8;

/// The services that computing a twin needs. It all outlives every twin.
struct TwinContext {
  const JournalReader* journal;
  SnapshotStore* snapshots;
  Metrics* metrics;
  WorkerPool* pool;
  ParticleCache* cache;
  /// One thread, which saves load histories in order while the twins move on.
  WorkerPool* snapshot_writer;
};

}  // namespace fleettwin
