#include "server/twin/state/past_states.h"

#include <fmt/core.h>

#include "proto/suggestion.h"
#include "server/twin/facts/flight_assembler.h"

namespace fleettwin {

Sequence sequence_at(const v1::AsOf& moment, const FleetRecord& fleet,
                     const JournalReader& journal) {
  if (moment.has_sequence()) {
    return static_cast<Sequence>(Field("as_of.sequence")
                                     .within(static_cast<double>(moment.sequence()), 1,
                                             static_cast<double>(fleet.sequence)));
  }
  const Field field("as_of.time");
  const Sequence known = std::min(
      journal.sequence_at(fleet.id, microseconds_of(moment.time(), field)), fleet.sequence);
  if (known == 0) {
    field.refuse(fmt::format("fleet {} did not exist yet", quote(fleet.name())), Code::kNotFound);
  }
  return known;
}

std::shared_ptr<const FleetState> PastStates::state_at(const FleetHead& head, TwinContext context,
                                                       const Interrupt& interrupt) {
  if (const std::lock_guard lock(mutex_);
      last_ && last_->record.id == head.id && last_->record.sequence == head.sequence) {
    return last_;
  }
  context.snapshots = &snapshots_;
  context.metrics = &unseen_metrics_;
  auto state =
      advance_fleet(context, read_fleet_record(*context.journal, head), nullptr, {}, interrupt);
  const std::lock_guard lock(mutex_);
  return last_ = std::move(state);
}

}  // namespace fleettwin
