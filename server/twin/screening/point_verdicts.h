#pragma once

#include <functional>
#include <span>

#include "fleettwin/v1/receipt.pb.h"
#include "server/twin/state/fleet_state.h"

namespace fleettwin {

/// Judges point facts outside the twins, as those will once they have taken them in. Only a fact
/// with hours or a date, or a renewal where parts move, needs its tail's history, and only then is
/// `state` asked for the twins. It refers to its arguments.
class PointVerdicts {
 public:
  using State = std::function<std::shared_ptr<const FleetState>()>;

  PointVerdicts(const JournalReader& journal, const FleetRecord& fleet, State state)
      : journal_(&journal), fleet_(&fleet), state_(std::move(state)) {}

  /// Places the facts, which may be of several tails, among those that their tails have already.
  void place(std::span<PointFact> facts);

  /// These take a fact that was placed.
  std::vector<v1::Doubt> doubts(const PointFact& fact);
  bool is_quarantined(const PointFact& fact);
  /// As certain_contradiction().
  const v1::Doubt* contradiction(const PointFact& fact);

 private:
  std::uint32_t last_recorded(const std::string& tail);

  const JournalReader* journal_;
  const FleetRecord* fleet_;
  State state_;
  std::map<std::string, std::uint32_t> last_flights_;
  /// By tail, with whether its past is stated.
  std::map<std::string, std::pair<ServiceHistory, bool>> histories_;
};

}  // namespace fleettwin
