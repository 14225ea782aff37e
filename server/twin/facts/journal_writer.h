#pragma once

#include "server/telemetry/metrics.h"
#include "server/twin/facts/fleet_catalog.h"

namespace fleettwin {

/// The only way for a fleet's facts into the journal: it commits all of a request's facts or none,
/// and then publishes the fleet's record. It never touches a particle, so no write waits for a
/// forecast.
///
/// Safe to share between threads. Methods throw Error if they refuse, and then nothing has changed,
/// or StoreError if the journal fails. `recorded_by` names the caller in each fact.
class JournalWriter {
 public:
  /// Checks a request and offers its facts. It may run on another thread, and runs again after a
  /// conflict with another server's write (optimistic concurrency).
  using Offer = std::function<void(WriteBatch&)>;

  struct Written {
    FleetRecord fleet;
    v1::Receipt receipt;
  };

  JournalWriter(Journal& journal, FleetCatalog& catalog, Metrics& metrics)
      : journal_(&journal), catalog_(&catalog), metrics_(&metrics) {}

  const FleetCatalog& catalog() const { return *catalog_; }

  /// Group commit: requests that wait together and concern different tails share one sync to disk.
  Written write(const std::string& name, bool validate_only, const Offer& offer,
                const std::string& recorded_by = kAnonymous);
  /// The same with a commit of its own. If there is no such fleet, the batch's record has no model,
  /// and `offer` must give it one.
  Written write_alone(const std::string& name, bool validate_only, const Offer& offer,
                      const std::string& recorded_by);
  /// Erases a fleet and its facts, unless `check` throws.
  void erase(const std::string& name, const std::function<void(const FleetRecord&)>& check,
             const std::string& recorded_by);

  /// Brings the catalog up to date with what the journal's reader has gained from other servers.
  void refresh(const std::string& name);
  /// Waits for any deletion that is under way, and returns whether this fleet is still there.
  bool still_exists(const FleetRecord& fleet);

 private:
  struct Request;
  struct FleetQueue;

  std::shared_ptr<FleetQueue> queue_of(const std::string& name);
  /// Runs `write` under the fleet's write lock, and again after each WriteConflict.
  void run_exclusively(const std::string& name, const std::function<void()>& write);
  /// Commits the first request and all that can share its commit. `handled` gets those, and the
  /// ones that were refused, even if the commit throws.
  void commit_group(const std::vector<Request*>& waiting, std::vector<Request*>& handled);
  void commit(const FleetRecord& fleet, std::span<const Fact> facts, std::vector<Change> changes);

  Journal* journal_;
  FleetCatalog* catalog_;
  Metrics* metrics_;
  std::mutex queues_mutex_;
  std::map<std::string, std::weak_ptr<FleetQueue>> queues_;
};

}  // namespace fleettwin
