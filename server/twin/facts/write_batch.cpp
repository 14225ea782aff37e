#include "server/twin/facts/write_batch.h"

#include <fmt/core.h>

#include <algorithm>

#include "models/inference/digest.h"
#include "proto/suggestion.h"
#include "server/twin/facts/kinds/table.h"

namespace fleettwin {

std::string FactRules::describe(const Identity& identity, std::string_view /*body*/) const {
  return fmt::format("{} {} of tail {}", noun, identity.flight, quote(identity.tail));
}

WriteBatch::WriteBatch(const JournalReader& journal, FleetRecord record, std::string recorded_by)
    : journal_(&journal),
      record_(std::move(record)),
      recorded_by_(std::move(recorded_by)),
      recorded_at_(microseconds_now()) {}

void WriteBatch::attribute(std::string recorded_by, std::int64_t recorded_at) {
  recorded_by_ = std::move(recorded_by);
  recorded_at_ = recorded_at;
}

FleetRecord::Tails& WriteBatch::mutable_tails() {
  if (!copied_tails_) {
    record_.tails = copied_tails_ = std::make_shared<FleetRecord::Tails>(*record_.tails);
  }
  return *copied_tails_;
}

v1::Receipt WriteBatch::receipt() const {
  v1::Receipt receipt = receipt_;
  receipt.set_sequence(record_.sequence);
  return receipt;
}

bool WriteBatch::touches(const std::set<std::string>& tails) const {
  return std::ranges::any_of(
      offered_, [&](const auto& offered) { return tails.contains(offered.first.tail); });
}

std::vector<Fact> WriteBatch::offered_beside(const Identity& identity) const {
  std::vector<Fact> beside;
  const Identity first{identity.kind, identity.tail, identity.flight, identity.control_point};
  for (auto each = offered_.lower_bound(first);
       each != offered_.end() && each->first.is_beside(identity); ++each) {
    beside.push_back({each->first, each->second.place ? facts_[*each->second.place].body : ""});
  }
  return beside;
}

bool WriteBatch::offer(const Identity& identity, std::string body, bool is_correction,
                       const Field& field) {
  const FactRules& rules = *find_rules(&FactTraits::kind, identity.kind);
  const auto is_same = [&](const Fact& stored) { return rules.is_same_body(stored.body, body); };
  const std::uint64_t digest = digest_of(body);
  const auto [earlier, is_first] = offered_.try_emplace(identity, Offered{digest});
  if (earlier->second.digest != digest) {
    field.refuse(
        fmt::format("{} is given twice, with different values", rules.describe(identity, body)));
  }
  const std::vector<Fact> versions = journal_->versions(record_.id, identity);
  if (!is_first || (!versions.empty() && is_same(versions.back()))) {
    receipt_.set_repeated(receipt_.repeated() + 1);
    return false;
  }
  if (versions.empty()) {
    receipt_.set_added(receipt_.added() + 1);
  } else if (is_correction) {
    receipt_.set_corrected(receipt_.corrected() + 1);
  } else if (std::ranges::any_of(versions, is_same)) {
    receipt_.set_superseded(receipt_.superseded() + 1);
    return false;
  } else if (rules.is_vacated(versions.back().body)) {
    receipt_.set_added(receipt_.added() + 1);
  } else {
    field.refuse(fmt::format("{} is already stored with other values; to replace it, send this "
                             "as a correction",
                             rules.describe(identity, body)),
                 Code::kAlreadyExists);
  }
  earlier->second.place = facts_.size();
  facts_.push_back({identity, std::move(body), ++record_.sequence, recorded_at_, recorded_by_});
  changes_.push_back({identity, record_.sequence, facts_.back().recorded_at});
  return true;
}

}  // namespace fleettwin
