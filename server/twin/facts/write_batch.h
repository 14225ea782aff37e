#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include <optional>
#include "fleettwin/v1/receipt.pb.h"
#include "models/screening/flight_profiles.h"
#include "server/twin/facts/fleet_record.h"
#include "server/twin/facts/flight_totals.h"

namespace fleettwin {

/// What twins must know of a new fact.
struct Change {
  Identity identity;
  Sequence sequence = 0;
  std::int64_t recorded_at = 0;
  /// A flight's totals, if they were summed at ingest. The twin then need not read it back.
  std::shared_ptr<const FlightTotals> totals;
  /// Likewise its profile, for screening.
  std::shared_ptr<const FlightProfile> profile;
};

/// The facts that one request would add to a fleet. It makes writes idempotent: the same fact
/// again does nothing, and a different one under its identity must be a correction.
class WriteBatch {
 public:
  WriteBatch(const JournalReader& journal, FleetRecord record, std::string recorded_by);

  /// Gives the facts that are offered from now on this author and this time.
  void attribute(std::string recorded_by, std::int64_t recorded_at);

  /// The fleet as it would be afterwards. Whoever offers a definition updates it.
  FleetRecord& record() { return record_; }
  /// The record's tails, copied on first use so that this batch may change them.
  FleetRecord::Tails& mutable_tails();
  const JournalReader& journal() const { return *journal_; }
  std::vector<Fact>& facts() { return facts_; }
  /// One for each fact.
  std::vector<Change>& changes() { return changes_; }
  /// Whether anything that was offered concerns one of these tails.
  bool touches(const std::set<std::string>& tails) const;
  /// What was offered under identities that differ from this one at most in their keys. A fact that
  /// changed nothing has no body.
  std::vector<Fact> offered_beside(const Identity& identity) const;

  v1::Receipt receipt() const;

  /// Offers a fact, and returns whether it changes anything. Equal facts must have equal bodies.
  /// Throws an Error that names `field` if it conflicts with the journal or with this batch.
  bool offer(const Identity& identity, std::string body, bool is_correction, const Field& field);

 private:
  struct Offered {
    /// Of its body.
    std::uint64_t digest = 0;
    /// Among the facts, if it changed anything.
    std::optional<std::size_t> place;
  };

  const JournalReader* journal_;
  FleetRecord record_;
  std::shared_ptr<FleetRecord::Tails> copied_tails_;
  std::string recorded_by_;
  std::int64_t recorded_at_;
  std::vector<Fact> facts_;
  std::vector<Change> changes_;
  std::map<Identity, Offered> offered_;
  v1::Receipt receipt_;
};

}  // namespace fleettwin
