#pragma once

#include <memory>
#include <mutex>

#include "fleettwin/v1/twin.pb.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// The number of the fleet's last fact at that moment. Throws an Error if the fleet had none, or
/// has not come that far.
Sequence sequence_at(const v1::AsOf& moment, const FleetRecord& fleet,
                     const JournalReader& journal);

/// Fleets as they were after earlier facts. It reads the snapshots that still fit, and writes none.
/// The last state is kept, as questions about one moment come together. Safe to share between
/// threads.
class PastStates {
 public:
  explicit PastStates(const std::filesystem::path& snapshots)
      : snapshots_(snapshots, kSnapshotVersion, Database::Access::kRead) {}

  std::shared_ptr<const FleetState> state_at(const FleetHead& head, TwinContext context,
                                             const Interrupt& interrupt);

 private:
  SnapshotStore snapshots_;
  /// Old surprises must not raise the server's alerts again.
  Metrics unseen_metrics_;
  std::mutex mutex_;
  std::shared_ptr<const FleetState> last_;
};

}  // namespace fleettwin
