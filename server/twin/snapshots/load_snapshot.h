#pragma once

// A tail's load history is snapshotted segment by segment and its profiles chunk by chunk, under a
// head that lists them.

#include "server/twin/facts/fleet_record.h"
#include "server/twin/screening/tail_screening.h"
#include "server/twin/state/load_history.h"
#include "server/twin/state/twin_context.h"

namespace fleettwin {

/// A tail's load history as of one of its facts.
struct RecordedLoads {
  /// Of the flights that count as recorded.
  LoadHistory history;
  /// Of all flights. Only their profiles are snapshotted.
  TailScreening screening;
  /// The stored flights that are not in the history, in order.
  std::vector<std::uint32_t> excluded;
  Sequence sequence = 0;
  /// Tells that fact from another of its number, in a journal that was restored from a backup.
  std::int64_t recorded_at = 0;
};

std::string encode_segment(const LoadHistory::Segment& segment);
/// Null if there is no body, or it does not fit the model.
std::shared_ptr<const LoadHistory::Segment> decode_segment(const std::optional<std::string>& body,
                                                           const FleetModel& model);

std::string encode_chunk(const FlightProfiles::Chunk& chunk);

/// Writes the head, and the segments and chunks that have changed.
void save_loads(const TwinContext& context, const FleetRecord& fleet, const std::string& tail,
                const RecordedLoads& loads);
/// Empty if the snapshots are not whole, or not of this journal.
RecordedLoads restore_loads(const TwinContext& context, const FleetRecord& fleet,
                            const std::string& tail);

}  // namespace fleettwin
