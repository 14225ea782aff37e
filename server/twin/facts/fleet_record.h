#pragma once

#include <map>
#include <memory>
#include <string>

#include "fleettwin/v1/fleet.pb.h"
#include "server/store/journal_reader.h"
#include "server/twin/definition/fleet_model.h"

namespace fleettwin {

struct TailRecord {
  bool retired = false;
};

/// A fleet's definition and tails as they stood after one fact. Cheap to copy.
struct FleetRecord {
  using Tails = std::map<std::string, TailRecord>;

  FleetId id = 0;
  Sequence sequence = 0;
  std::shared_ptr<const FleetModel> model;
  std::shared_ptr<const Tails> tails;

  const std::string& name() const { return model->definition.name(); }

  /// Throws an Error that names `field` if the fleet has no such tail.
  const TailRecord& tail(const std::string& tail_id, const Field& field) const;

  v1::Fleet describe() const;
  v1::Tail describe_tail(const std::string& tail_id, const JournalReader& journal) const;
};

/// Reads a fleet's record as it stood at `head`.
FleetRecord read_fleet_record(const JournalReader& journal, const FleetHead& head);
/// The record at a later fact. It shares the model and the tails if they have not changed.
FleetRecord advance_fleet_record(const JournalReader& journal, FleetRecord record, Sequence until);

/// The message in a fact's body. Throws StoreError if it is damaged.
template <class Message>
Message parse_body(const Fact& fact) {
  Message message;
  if (!message.ParseFromString(fact.body)) {
    throw StoreError("fact " + std::to_string(fact.sequence) + " of the journal is damaged", true);
  }
  return message;
}

}  // namespace fleettwin
