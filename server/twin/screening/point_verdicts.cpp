#include "server/twin/screening/point_verdicts.h"

#include <algorithm>

#include "server/twin/history/placement.h"

namespace fleettwin {

void PointVerdicts::place(std::span<PointFact> facts) {
  std::map<std::string, std::vector<PointFact*>> by_tail;
  // A repair is in doubt where it may have been made on either of two parts.
  const bool has_parts = journal_->has_any(fleet_->id, FactKind::kPartChange);
  for (PointFact& fact : facts) {
    if (fact.place.needs_history() || (has_parts && fact.rules->renews())) {
      by_tail[fact.identity.tail].push_back(&fact);
    }
  }
  const auto state = by_tail.empty() ? nullptr : state_();
  for (const auto& [tail, own] : by_tail) {
    const auto twin = state->tails.find(tail);
    if (twin == state->tails.end()) {
      continue;
    }
    std::vector<PointFact> all;
    std::set<Identity> given;
    for (const PointFact* fact : own) {
      all.push_back(*fact);
      given.insert(fact->identity);
    }
    std::ranges::copy_if(*twin->second->point_facts, std::back_inserter(all),
                         [&](const PointFact& fact) { return !given.contains(fact.identity); });
    ServiceHistory history = twin->second->unplaced_history(all);
    place_facts(all, *twin->second->fleet, history);
    for (std::size_t i = 0; i < own.size(); ++i) {
      *own[i] = all[i];
    }
    histories_.insert_or_assign(tail,
                                std::pair(std::move(history), !twin->second->is_taken_as_new()));
  }
}

std::uint32_t PointVerdicts::last_recorded(const std::string& tail) {
  const auto [known, is_new] = last_flights_.try_emplace(tail);
  if (is_new) {
    known->second = journal_->last_flight(fleet_->id, tail);
  }
  return known->second;
}

std::vector<v1::Doubt> PointVerdicts::doubts(const PointFact& fact) {
  return fact.doubts(*fleet_->model, last_recorded(fact.identity.tail));
}

bool PointVerdicts::is_quarantined(const PointFact& fact) {
  return fact.is_quarantined(*fleet_->model, last_recorded(fact.identity.tail));
}

const v1::Doubt* PointVerdicts::contradiction(const PointFact& fact) {
  const auto placed = histories_.find(fact.identity.tail);
  return placed == histories_.end()
             ? nullptr
             : certain_contradiction(fact, placed->second.first, last_recorded(fact.identity.tail),
                                     placed->second.second);
}

}  // namespace fleettwin
