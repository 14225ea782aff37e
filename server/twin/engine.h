#pragma once

#include <filesystem>
#include <memory>
#include <semaphore>
#include <string>

#include "server/twin/facts/load_stream.h"
#include "server/twin/state/fleet_updaters.h"
#include "server/twin/state/past_states.h"

namespace fleettwin {

struct EngineOptions {
  std::size_t threads = 1;
  /// Bytes of particles to hold in memory. The default is a quarter more than one set for each
  /// twin.
  std::optional<std::size_t> memory;
};

/// The fleets of one journal: their facts and their twins. Destroying it saves the snapshots.
///
/// It has three thread pools, in falling priority (by niceness): for updating twins, for checking
/// and summing loads, and for long queries. The operating system shares the cores among them, so
/// none can starve another.
class TwinEngine {
 public:
  /// Takes facts as soon as it returns, while the twins recover in the background. Throws
  /// StoreError if the journal or the file of snapshots cannot be used.
  TwinEngine(Journal& journal, const std::filesystem::path& snapshots, const EngineOptions& options,
             Metrics& metrics);

  const FleetCatalog& catalog() const { return catalog_; }
  JournalWriter& writer() { return writer_; }
  FleetUpdaters& updaters() { return updaters_; }
  const TwinContext& context() const { return context_; }

  /// Waits for the fleet's twins to include every fact that has been acknowledged. With
  /// `allow_stale` it waits only for their recovery.
  std::shared_ptr<const FleetState> fleet_state(const std::string& fleet, bool allow_stale,
                                                const Interrupt& interrupt);

  /// The same for a request with `allow_stale` and `as_of`.
  template <class Options>
  std::shared_ptr<const FleetState> state_for(const std::string& fleet, const Options& options,
                                              const Interrupt& interrupt) {
    return options.as_of().moment_case() == v1::AsOf::MOMENT_NOT_SET
               ? fleet_state(fleet, options.allow_stale(), interrupt)
               : past_state(fleet, options.as_of(), interrupt);
  }

  LoadStream load_stream(const std::string& recorded_by = kAnonymous);
  /// Holds a stream back until the twins include its last request, or for a second at most.
  void await_twins(const std::string& fleet, Sequence sequence);

  /// Runs a long query with a context whose pool is the queries'. It waits while too many run.
  template <class Query>
  auto run_query(const Interrupt& interrupt, const Query& query) {
    decltype(query(context_)) answer;
    run_throttled(interrupt, [&](const TwinContext& context) { answer = query(context); });
    return answer;
  }

 private:
  std::shared_ptr<const FleetState> past_state(const std::string& fleet, const v1::AsOf& moment,
                                               const Interrupt& interrupt);
  void run_throttled(const Interrupt& interrupt,
                     const std::function<void(const TwinContext&)>& work);

  SnapshotStore snapshots_;
  ParticleCache cache_;
  PastStates past_;
  WorkerPool pool_;
  WorkerPool snapshot_writer_{1};
  WorkerPool ingest_;
  WorkerPool queries_;
  std::counting_semaphore<> query_slots_;
  TwinContext context_;
  FleetUpdaters updaters_;
  FleetCatalog catalog_;
  JournalWriter writer_;
};

}  // namespace fleettwin
