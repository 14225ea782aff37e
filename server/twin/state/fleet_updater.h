#pragma once

#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <optional>

#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// Keeps one fleet's state up with its journal, on the worker pool. Each update takes in all that
/// has been committed since the last: from memory, or from the journal if that is too much. Safe to
/// share between threads.
class FleetUpdater : public std::enable_shared_from_this<FleetUpdater> {
 public:
  explicit FleetUpdater(const TwinContext& context) : context_(context) {}

  /// Schedules an update to `record`, and returns at once.
  void update_to(const FleetRecord& record, std::vector<Change> changes);

  /// Waits for a state that includes `sequence`. Throws an Error if the updater is closed or
  /// cannot read the journal.
  std::shared_ptr<const FleetState> await(Sequence sequence, const Interrupt& interrupt);

  /// Waits for the same, but no longer than `most`, and never throws.
  void wait_for(Sequence sequence, std::chrono::milliseconds most);

  /// The state that it has reached, or null.
  std::shared_ptr<const FleetState> latest() const;

  /// Abandons the work, and ends every wait with `reason`.
  void close(const Error& reason);
  /// Snapshots what has not been.
  void save() const;

  /// Facts that are not yet in the state.
  Sequence pending() const;

 private:
  using Clock = std::chrono::steady_clock;

  // These need the lock.
  Sequence reached() const { return state_ ? state_->record.sequence : 0; }
  void schedule();
  void check_open() const;

  void run_update();

  TwinContext context_;
  mutable std::mutex mutex_;
  std::condition_variable progressed_;
  FleetRecord target_;
  /// The latest changes up to the target, and about what they take in memory.
  std::vector<Change> pending_changes_;
  std::size_t pending_bytes_ = 0;
  std::shared_ptr<const FleetState> state_;
  bool is_scheduled_ = false;
  /// When the oldest fact that no update has picked up was committed.
  std::optional<Clock::time_point> waiting_since_;
  std::optional<Error> closed_;
  std::size_t failed_updates_ = 0;
  std::string last_failure_;
};

}  // namespace fleettwin
