#include "server/twin/facts/fleet_record.h"

#include <fmt/core.h>

#include "proto/resource_name.h"
#include "proto/suggestion.h"
#include "server/twin/facts/kinds/prior_service.h"

namespace fleettwin {

const TailRecord& FleetRecord::tail(const std::string& tail_id, const Field& field) const {
  if (const auto found = tails->find(tail_id); found != tails->end()) {
    return found->second;
  }
  field.require(!tail_id.empty());
  std::vector<std::string> known;
  for (const auto& [known_id, record] : *tails) {
    known.push_back(known_id);
  }
  field.refuse(fmt::format("tail {} is not in fleet {}{}", quote(tail_id), quote(name()),
                           suggest(tail_id, known)),
               Code::kNotFound);
}

v1::Fleet FleetRecord::describe() const {
  v1::Fleet fleet;
  fleet.set_name(fleet_name(name()));
  fleet.set_sequence(sequence);
  *fleet.mutable_definition() = model->definition;
  for (const auto& [tail_id, record] : *tails) {
    fleet.mutable_definition()->add_tails(tail_id);
  }
  return fleet;
}

v1::Tail FleetRecord::describe_tail(const std::string& tail_id,
                                    const JournalReader& journal) const {
  constexpr int kMostGaps = 1000;
  v1::Tail described;
  described.set_name(tail_name(name(), tail_id));
  described.set_tail(tail_id);
  described.set_retired(tail(tail_id, Field("name")).retired);
  *described.mutable_prior_service() = read_prior_service(journal, *this, tail_id).periods();
  for (const std::uint32_t number : journal.flight_numbers(id, tail_id)) {
    if (number > described.last_flight() + 1 && described.missing_flights_size() < kMostGaps) {
      auto* gap = described.add_missing_flights();
      gap->set_first(described.last_flight() + 1);
      gap->set_last(number - 1);
    }
    described.set_last_flight(number);
    described.set_flight_count(described.flight_count() + 1);
  }
  return described;
}

FleetRecord read_fleet_record(const JournalReader& journal, const FleetHead& head) {
  const auto definitions = journal.current(head.id, {FactKind::kDefinition, head.sequence});
  if (definitions.empty()) {
    throw StoreError(fmt::format("fleet {} has lost its definition", quote(head.name)), true);
  }
  auto tails = std::make_shared<FleetRecord::Tails>();
  for (const Fact& fact : journal.current(head.id, {FactKind::kTail, head.sequence})) {
    (*tails)[fact.identity.tail].retired = parse_body<v1::Tail>(fact).retired();
  }
  return {head.id, head.sequence,
          std::make_shared<FleetModel>(parse_body<v1::FleetDefinition>(definitions.front())),
          std::move(tails)};
}

FleetRecord advance_fleet_record(const JournalReader& journal, FleetRecord record, Sequence until) {
  std::optional<Fact> definition;
  std::shared_ptr<FleetRecord::Tails> tails;
  journal.scan(record.id, {record.sequence, until, FactKind::kDefinition}, [&](const Fact& fact) {
    definition = fact;
    return true;
  });
  journal.scan(record.id, {record.sequence, until, FactKind::kTail}, [&](const Fact& fact) {
    if (!tails) {
      record.tails = tails = std::make_shared<FleetRecord::Tails>(*record.tails);
    }
    (*tails)[fact.identity.tail].retired = parse_body<v1::Tail>(fact).retired();
    return true;
  });
  if (definition) {
    record.model = std::make_shared<FleetModel>(parse_body<v1::FleetDefinition>(*definition));
  }
  record.sequence = until;
  return record;
}

}  // namespace fleettwin
