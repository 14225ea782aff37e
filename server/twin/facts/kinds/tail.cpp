#include "server/twin/facts/kinds/tail.h"

#include <fmt/core.h>

#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

constexpr std::size_t kMostTails = 100'000;

bool offer_tail(WriteBatch& batch, const std::string& tail, bool retired, bool is_correction,
                const Field& field) {
  v1::Tail body;
  body.set_retired(retired);
  return batch.offer({FactKind::kTail, tail}, body.SerializeAsString(), is_correction, field);
}

class TailRules final : public FactRules {
 public:
  TailRules()
      : FactRules({FactKind::kTail, v1::Fact::TAIL, v1::Fact::kTail, "tail", FactScope::kTail}) {}

  void export_body(const Fact& stored, v1::Fact& exported) const override {
    *exported.mutable_tail() = parse_body<v1::Tail>(stored);
    exported.mutable_tail()->set_tail(stored.identity.tail);
  }

  Identity identity_of(const v1::Fact& exported) const override {
    return {kind, exported.tail().tail()};
  }

  void import_body(WriteBatch& batch, const v1::Fact& exported, const Field& field) const override {
    if (exported.tail().retired()) {
      offer_retirement(batch, exported.tail().tail(), field);
    } else {
      offer_tails(batch, {&exported.tail().tail(), 1}, true, field);
    }
  }
};

}  // namespace

const FactRules& tail_rules() {
  static const TailRules rules;
  return rules;
}

std::vector<std::string> offer_tails(WriteBatch& batch, std::span<const std::string> tails,
                                     bool reinstate, const Field& field) {
  std::vector<std::string> added;
  check_tail_ids({tails.begin(), tails.end()}, field);
  for (const std::string& tail : tails) {
    if (offer_tail(batch, tail, false, reinstate, field)) {
      batch.mutable_tails()[tail].retired = false;
      added.push_back(tail);
    }
    if (batch.record().tails->size() > kMostTails) {
      field.refuse(fmt::format("a fleet may have {} tails", kMostTails), Code::kResourceExhausted);
    }
  }
  return added;
}

void offer_retirement(WriteBatch& batch, const std::string& tail, const Field& field) {
  batch.record().tail(tail, field);
  offer_tail(batch, tail, true, true, field);
  batch.mutable_tails().at(tail).retired = true;
}

}  // namespace fleettwin
