#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "server/twin/facts/fleet_catalog.h"
#include "server/twin/state/fleet_updater.h"

namespace fleettwin {

/// The updaters of all fleets. Safe to share between threads.
class FleetUpdaters final : public FleetListener {
 public:
  explicit FleetUpdaters(const TwinContext& context) : context_(context) {}
  FleetUpdaters(const FleetUpdaters&) = delete;
  FleetUpdaters& operator=(const FleetUpdaters&) = delete;
  /// Stops, drains the pool and saves snapshots.
  ~FleetUpdaters() override;

  void changed(const FleetRecord& fleet, std::vector<Change> changes) override;
  void closing(FleetId fleet) override;

  /// Waits for a state of the fleet that includes `sequence`.
  std::shared_ptr<const FleetState> await(const FleetRecord& fleet, Sequence sequence,
                                          const Interrupt& interrupt) const;
  /// As FleetUpdater::wait_for.
  void wait_for(FleetId fleet, Sequence sequence, std::chrono::milliseconds most) const;
  /// The state that a fleet has reached, or null.
  std::shared_ptr<const FleetState> latest(FleetId fleet) const;
  /// Facts that are durable, but in no state yet.
  Sequence pending() const;

  /// Drops the snapshots of fleets that are gone.
  void prune_snapshots();
  /// Ends all work and every wait.
  void stop();

 private:
  using Updaters = std::map<FleetId, std::shared_ptr<FleetUpdater>>;

  Updaters updaters() const;

  TwinContext context_;
  mutable std::mutex mutex_;
  Updaters updaters_;
};

}  // namespace fleettwin
