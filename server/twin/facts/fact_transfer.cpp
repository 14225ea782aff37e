#include "server/twin/facts/fact_transfer.h"

#include <fmt/core.h>
#include <google/protobuf/util/time_util.h>

#include "proto/suggestion.h"
#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

using google::protobuf::util::TimeUtil;

constexpr std::string_view kImportedBy = ", imported by ";

void import_fact(WriteBatch& batch, const v1::Fact& fact, const Field& field) {
  if (!batch.record().model && !fact.has_definition()) {
    field.refuse("must be a definition, as a fleet's first fact is");
  }
  const FactRules* rules = find_rules(&FactTraits::api_body, fact.body_case());
  if (rules == nullptr || rules->scope == FactScope::kServer) {
    field.refuse("is not a fact of a fleet");
  }
  rules->import_body(batch, fact, field / rules->noun);
}

// recorded_by is not compared, as the stored one also names the importer.
bool is_stored(const WriteBatch& batch, const FleetRecord& fleet, const v1::Fact& fact) {
  const auto sequence = static_cast<Sequence>(fact.sequence());
  bool is_same = false;
  batch.journal().scan(fleet.id, {sequence - 1, sequence}, [&](const Fact& stored) {
    v1::Fact described = export_fact(stored);
    described.set_recorded_by(fact.recorded_by());
    described.set_replaces(fact.replaces());
    is_same = described.SerializeAsString() == fact.SerializeAsString();
    return false;
  });
  return is_same;
}

// The imported facts that share a commit. Their checks see only what is already committed, so they
// must be all measurements or all of one kind, and none may correct another.
class ImportGroup {
 public:
  bool try_add(const v1::Fact& fact) {
    const FactRules* rules = find_rules(&FactTraits::api_body, fact.body_case());
    if (rules == nullptr) {
      return first_ == nullptr;  // It is refused once the facts before it are committed.
    }
    first_ = first_ == nullptr ? rules : first_;
    return (rules == first_ || (rules->is_measurement() && first_->is_measurement())) &&
           identities_.insert(rules->identity_of(fact)).second;
  }

 private:
  const FactRules* first_ = nullptr;
  std::set<Identity> identities_;
};

}  // namespace

v1::Fact export_fact(const Fact& fact) {
  v1::Fact described;
  described.set_sequence(fact.sequence);
  *described.mutable_record_time() = TimeUtil::MicrosecondsToTimestamp(fact.recorded_at);
  described.set_recorded_by(fact.recorded_by);
  described.set_replaces(fact.replaces);
  described.set_key(fact.identity.key);
  if (const FactRules* rules = find_rules(&FactTraits::kind, fact.identity.kind)) {
    rules->export_body(fact, described);
  }
  return described;
}

std::size_t offer_imported(WriteBatch& batch, const std::string& fleet,
                           const google::protobuf::RepeatedPtrField<v1::Fact>& facts,
                           const std::string& importer) {
  const FleetRecord before = batch.record();
  std::size_t repeated = 0;
  ImportGroup group;
  for (int i = 0; i < facts.size(); ++i) {
    const Field field = Field("facts")[i];
    std::optional<v1::Fact> renamed;
    if (facts[i].has_definition()) {
      renamed.emplace(facts[i]).mutable_definition()->set_name(fleet);
    }
    const v1::Fact& fact = renamed ? *renamed : facts[i];
    if (batch.facts().empty() && fact.sequence() <= static_cast<std::uint64_t>(before.sequence)) {
      if (!is_stored(batch, before, fact)) {
        field.refuse(fmt::format("fleet {} has another fact {}; import under a new name",
                                 quote(fleet), fact.sequence()),
                     Code::kAlreadyExists);
      }
      ++repeated;
      continue;
    }
    if (!group.try_add(fact)) {
      break;
    }
    const auto next = static_cast<std::uint64_t>(batch.record().sequence) + 1;
    if (fact.sequence() != next) {
      (field / "sequence")
          .refuse(fmt::format("must be {}, not {}", next, fact.sequence()),
                  Code::kFailedPrecondition);
    }
    (field / "record_time").require(fact.has_record_time());
    const std::string author = fact.recorded_by().substr(0, fact.recorded_by().find(kImportedBy));
    batch.attribute(
        fmt::format("{}{}{}", (field / "recorded_by").id(author), kImportedBy, importer),
        microseconds_of(fact.record_time(), field / "record_time"));
    import_fact(batch, fact, field);
    if (static_cast<std::uint64_t>(batch.record().sequence) != next) {
      field.refuse("changes nothing, so it cannot have been in a journal");
    }
  }
  return repeated;
}

}  // namespace fleettwin
