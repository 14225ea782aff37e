#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "fleettwin/v1/receipt.pb.h"
#include "server/twin/facts/fleet_record.h"
#include "server/twin/facts/flight_totals.h"

namespace fleettwin {

/// "inspection", "repair" or "reading".
inline const char* noun_of(FactKind kind) {
  if (kind == FactKind::kReading) {
    return "reading";
  }
  return kind == FactKind::kRepair ? "repair" : "inspection";
}

/// What twins must know of a new fact.
struct Change {
  Identity identity;
  Sequence sequence = 0;
  std::int64_t recorded_at = 0;
  /// A flight's, if they were summed on its way in, so that it need not be read back.
  std::shared_ptr<const FlightTotals> totals;
};

/// The facts that one request would add to a fleet. It holds the rule of identity: the same fact
/// again does nothing, and a different one under its identity must be a correction.
class Draft {
 public:
  Draft(const JournalReader& journal, FleetRecord record, std::string sender);

  /// Gives the facts that are offered from now on this sender and this time.
  void attribute(std::string sender, std::int64_t recorded_at);

  /// The fleet as it would be afterwards. Whoever offers a definition updates it.
  FleetRecord& record() { return record_; }
  /// The record's, which are copied once for this draft to change.
  FleetRecord::Tails& own_tails();
  const JournalReader& journal() const { return *journal_; }
  std::vector<Fact>& facts() { return facts_; }
  /// One for each fact.
  std::vector<Change>& changes() { return changes_; }
  /// Whether anything that was offered concerns one of these tails.
  bool touches(const std::set<std::string>& tails) const;
  v1::Receipt receipt() const;

  /// Offers a fact, and returns whether it changes anything. Equal facts must have equal bodies.
  /// Throws an Error that names `field` if it conflicts with the journal or with this draft.
  bool offer(const Identity& identity, std::string body, bool is_correction, const Field& field);

 private:
  const JournalReader* journal_;
  FleetRecord record_;
  std::shared_ptr<FleetRecord::Tails> own_tails_;
  std::string sender_;
  std::int64_t recorded_at_;
  std::vector<Fact> facts_;
  std::vector<Change> changes_;
  /// The digest of each body that was offered.
  std::map<Identity, std::uint64_t> offered_;
  v1::Receipt receipt_;
};

}  // namespace fleettwin
