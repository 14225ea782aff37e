#include "server/twin/facts/fact_transfer.h"

#include <fmt/core.h>
#include <google/protobuf/util/time_util.h>

#include "proto/suggestion.h"
#include "server/twin/facts/fleet_facts.h"
#include "server/twin/facts/flight_packing.h"
#include "server/twin/facts/load_stream.h"
#include "server/twin/facts/maintenance_facts.h"

namespace fleettwin {
namespace {

using google::protobuf::util::TimeUtil;

constexpr std::string_view kImportedBy = ", imported by ";

v1::Flight describe_flight(const Fact& fact) {
  v1::Flight flight = fact.body.empty() ? v1::Flight() : unpack_flight(fact.body);
  flight.set_tail(fact.identity.tail);
  flight.set_number(fact.identity.flight);
  for (v1::Channel& channel : *flight.mutable_channels()) {
    // Samples that never vary are stored as one, and a flight needs two.
    if (channel.samples().values_size() == 1) {
      channel.mutable_samples()->add_values(channel.samples().values(0));
    }
  }
  return flight;
}

// The fact says those itself.
template <class Work>
Work describe_work(const Fact& fact) {
  Work work = Maintenance<Work>::describe(fact);
  work.clear_sequence();
  work.clear_record_time();
  work.clear_recorded_by();
  return work;
}

std::optional<Identity> identity_of_work(const v1::Fact& fact) {
  const auto of = [](FactKind kind, const auto& work) {
    return Identity{kind, work.tail(), work.after_flight(), work.control_point()};
  };
  switch (fact.body_case()) {
    case v1::Fact::kFlight:
      return Identity{FactKind::kFlight, fact.flight().tail(), fact.flight().number()};
    case v1::Fact::kInspection:
      return of(FactKind::kInspection, fact.inspection());
    case v1::Fact::kRepair:
      return of(FactKind::kRepair, fact.repair());
    case v1::Fact::kReading:
      return of(FactKind::kReading, fact.reading());
    default:
      return std::nullopt;
  }
}

template <class Work>
void offer_work(Draft& draft, const Work& work, const Field& field) {
  if (work.withdrawn()) {
    Maintenance<Work>::withdraw(draft, work, field);
  } else {
    Maintenance<Work>::offer(draft, work, true, field);
  }
}

void offer_body(Draft& draft, const v1::Fact& fact, const Field& field) {
  if (!draft.record().model && !fact.has_definition()) {
    field.refuse("must be a definition, as a fleet's first fact is");
  }
  switch (fact.body_case()) {
    case v1::Fact::kDefinition:
      offer_definition(draft, std::make_shared<FleetModel>(fact.definition()));
      break;
    case v1::Fact::kTail:
      if (fact.tail().retired()) {
        offer_retirement(draft, fact.tail().tail(), field / "tail");
      } else {
        offer_tails(draft, {&fact.tail().tail(), 1}, true, field / "tail");
      }
      break;
    case v1::Fact::kFlight:
      offer_whole_flight(draft, fact.flight(), field / "flight");
      break;
    case v1::Fact::kInspection:
      offer_work(draft, fact.inspection(), field / "inspection");
      break;
    case v1::Fact::kRepair:
      offer_work(draft, fact.repair(), field / "repair");
      break;
    case v1::Fact::kReading:
      offer_work(draft, fact.reading(), field / "reading");
      break;
    default:
      field.refuse("is not a fact of a fleet");
  }
}

// Whoever imported it is now named beside its sender.
bool is_stored(const Draft& draft, const FleetRecord& fleet, const v1::Fact& fact) {
  const auto sequence = static_cast<Sequence>(fact.sequence());
  bool is_same = false;
  draft.journal().trail(fleet.id, {sequence - 1, sequence}, [&](const Fact& stored) {
    v1::Fact described = describe_fact(stored);
    described.set_recorded_by(fact.recorded_by());
    described.set_replaces(fact.replaces());
    is_same = described.SerializeAsString() == fact.SerializeAsString();
    return false;
  });
  return is_same;
}

// A draft reads only what is committed. So a definition goes alone, new tails go only with each
// other, and nothing goes with an earlier version of itself.
class Company {
 public:
  bool admits(const v1::Fact& fact) {
    const std::optional<Identity> work = identity_of_work(fact);
    const FactKind kind = fact.has_tail() ? FactKind::kTail : FactKind::kDefinition;
    const Identity identity = work.value_or(Identity{kind, fact.tail().tail()});
    const bool is_alike = members_.empty() || (work ? members_.begin()->kind > FactKind::kTail
                                                    : members_.begin()->kind == kind);
    return is_alike && members_.insert(identity).second;
  }

 private:
  std::set<Identity> members_;
};

}  // namespace

v1::Fact describe_fact(const Fact& fact) {
  v1::Fact described;
  described.set_sequence(fact.sequence);
  *described.mutable_record_time() = TimeUtil::MicrosecondsToTimestamp(fact.recorded_at);
  described.set_recorded_by(fact.recorded_by);
  described.set_replaces(fact.replaces);
  switch (fact.identity.kind) {
    case FactKind::kDefinition:
      *described.mutable_definition() = parse_body<v1::FleetDefinition>(fact);
      break;
    case FactKind::kTail:
      *described.mutable_tail() = parse_body<v1::Tail>(fact);
      described.mutable_tail()->set_tail(fact.identity.tail);
      break;
    case FactKind::kFlight:
      *described.mutable_flight() = describe_flight(fact);
      break;
    case FactKind::kInspection:
      *described.mutable_inspection() = describe_work<v1::Inspection>(fact);
      break;
    case FactKind::kRepair:
      *described.mutable_repair() = describe_work<v1::Repair>(fact);
      break;
    case FactKind::kReading:
      *described.mutable_reading() = describe_work<v1::Reading>(fact);
      break;
    case FactKind::kToken:
      *described.mutable_token() = parse_body<v1::Token>(fact);
      break;
    case FactKind::kDeletion:
      described.set_deleted_fleet(fact.identity.tail);
      break;
  }
  return described;
}

std::size_t offer_imported(Draft& draft, const std::string& fleet,
                           const google::protobuf::RepeatedPtrField<v1::Fact>& facts,
                           const std::string& importer) {
  const FleetRecord before = draft.record();
  std::size_t repeated = 0;
  Company company;
  for (int i = 0; i < facts.size(); ++i) {
    const Field field = Field("facts")[i];
    std::optional<v1::Fact> renamed;
    if (facts[i].has_definition()) {
      renamed.emplace(facts[i]).mutable_definition()->set_name(fleet);
    }
    const v1::Fact& fact = renamed ? *renamed : facts[i];
    if (draft.facts().empty() && fact.sequence() <= static_cast<std::uint64_t>(before.sequence)) {
      if (!is_stored(draft, before, fact)) {
        field.refuse(fmt::format("fleet {} has another fact {}; import under a new name",
                                 quote(fleet), fact.sequence()),
                     Code::kAlreadyExists);
      }
      ++repeated;
      continue;
    }
    if (!company.admits(fact)) {
      break;
    }
    const auto next = static_cast<std::uint64_t>(draft.record().sequence) + 1;
    if (fact.sequence() != next) {
      (field / "sequence")
          .refuse(fmt::format("must be {}, not {}", next, fact.sequence()),
                  Code::kFailedPrecondition);
    }
    (field / "record_time").require(fact.has_record_time());
    const std::string sender = fact.recorded_by().substr(0, fact.recorded_by().find(kImportedBy));
    draft.attribute(
        fmt::format("{}{}{}", (field / "recorded_by").id(sender), kImportedBy, importer),
        microseconds_of(fact.record_time(), field / "record_time"));
    offer_body(draft, fact, field);
    if (static_cast<std::uint64_t>(draft.record().sequence) != next) {
      field.refuse("changes nothing, so it cannot have been in a journal");
    }
  }
  return repeated;
}

}  // namespace fleettwin
