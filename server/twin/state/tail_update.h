#pragma once

#include <set>
#include "server/twin/state/tail_twin.h"

namespace fleettwin {

/// Brings one tail's twin up to the fleet's record. It has two stages, as its flights can be judged
/// only once every tail has given its baseline. It refers to its arguments.
class TailUpdate {
 public:
  /// Profiles the new flights. `before` is an earlier twin under the same definition, or null to
  /// start from the snapshots. `changes` holds all the tail's changes since `before`, or is absent
  /// for the journal to be read.
  TailUpdate(const TwinContext& context, const FleetRecord& fleet, const std::string& tail,
             const TailTwin* before, std::optional<std::vector<Change>> changes);

  const Baseline* baseline() const { return twin_->loads.screening.baseline().get(); }

  /// Judges the flights, sums those that are used, and places the point facts. A tail with no
  /// `service` is then diagnosed. One that has any must wait for the other tails' loads.
  std::shared_ptr<TailTwin> finish(std::shared_ptr<const Baseline> fleet_baseline,
                                   const Interrupt& interrupt);

 private:
  /// By number, the totals of the flights that have changed, or null where they must be read.
  using Summed = std::map<std::uint32_t, std::shared_ptr<const FlightTotals>>;

  /// Returns the first flight whose part in the quarantine has changed, or else the largest number.
  std::uint32_t update_quarantine(std::span<const ExcludedFlight> excluded, const Summed& summed);
  /// Returns whether the point facts or their places may have changed.
  bool update_service(bool has_new_point_facts);
  /// `renewed_before` are the flights after which renewals were placed until now.
  void update_history(const Summed& summed, bool has_new_point_facts,
                      const std::set<std::uint32_t>& renewed_before, const Interrupt& interrupt);
  /// Their carryover changes with those renewals, whether they were sent or have only moved.
  std::set<std::uint32_t> flights_after_changed_renewals(
      const std::set<std::uint32_t>& renewed_before) const;
  std::vector<Fact> read_flights(std::uint32_t first, std::uint32_t last) const;

  const TwinContext* context_;
  const FleetRecord* fleet_;
  bool is_first_;
  std::shared_ptr<TailTwin> twin_;
  std::vector<Change> changes_;
  std::uint32_t last_recorded_before_;
  /// Those that only a quarantined record's hours tell of.
  std::uint32_t doubtful_flights_ = 0;
};

/// A tail's facts after that one, up to the fleet's record.
std::vector<Change> read_changes(const JournalReader& journal, const FleetRecord& fleet,
                                 const std::string& tail, Sequence after);

}  // namespace fleettwin
