#include "server/twin/screening/receipt_verdicts.h"

namespace fleettwin {

void add_verdicts(const FleetState* state, const JournalReader& journal, const FleetRecord& fleet,
                  std::span<const Change> changes, std::span<const Identity> flights,
                  v1::Receipt& receipt) {
  std::map<std::string, std::vector<Change>> by_tail;
  for (const Identity& flight : flights) {
    by_tail.try_emplace(flight.tail);
  }
  for (const Change& change : changes) {
    by_tail[change.identity.tail].push_back(change);
  }
  const FleetState empty;
  const FleetState& known = state != nullptr ? *state : empty;
  std::map<std::string, TailScreening> screenings;
  FleetState::Baselines baselines;
  for (const auto& [tail, own] : by_tail) {
    const auto twin = known.tails.find(tail);
    TailScreening& screening = screenings[tail] =
        twin != known.tails.end() ? twin->second->loads.screening : TailScreening();
    screening.update(journal, fleet, tail, own);
    baselines[tail] = screening.baseline().get();
  }
  const std::shared_ptr<const Baseline> baseline = known.baseline_with(baselines);
  for (auto& [tail, screening] : screenings) {
    screening.judge(baseline, fleet.model->screening);
  }
  for (const Identity& flight : flights) {
    const TailScreening& screening = screenings.at(flight.tail);
    const FlightEntry* entry = screening.flights().find(flight.flight);
    if (entry != nullptr && screening.status_of(*entry) == v1::FlightSummary::QUARANTINED) {
      v1::QuarantinedRecord& record = *receipt.add_quarantined();
      record.set_tail(flight.tail);
      record.set_flight(flight.flight);
      *record.mutable_doubts() =
          screening.doubts_at(screening.flights().place_of(flight.flight), *fleet.model);
    }
  }
}

}  // namespace fleettwin
