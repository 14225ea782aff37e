#include "server/twin/state/tail_update.h"

#include "server/twin/facts/kinds/flight.h"
#include "server/twin/facts/kinds/logbook.h"
#include "server/twin/facts/kinds/prior_service.h"
#include "server/twin/facts/kinds/table.h"
#include "server/twin/history/placement.h"
#include "server/twin/history/usage_samples.h"
#include "server/twin/screening/stored_flight.h"
#include "server/twin/state/tail_diagnosis.h"

namespace fleettwin {
namespace {

// A crash costs the rereading of at most this many of a tail's flights.
constexpr std::size_t kFlightsPerSnapshot = 128;

// A new crack is not retarded by the old one's overloads.
Carryovers carryovers_before(const TailTwin& twin, std::uint32_t flight) {
  Carryovers carryovers = twin.loads.history.carryovers_before(flight);
  for (const PointFact& fact :
       std::ranges::equal_range(*twin.point_facts, flight - 1, {}, &PointFact::flight)) {
    for (std::size_t index = 0; fact.rules->renews() && index < carryovers.size(); ++index) {
      if (fact.rules->concerns(fact.identity, twin.fleet->control_points[index])) {
        carryovers[index] = {};
      }
    }
  }
  return carryovers;
}

LoadHistory::Boundaries boundaries_of(const TailTwin& twin, bool only_renewals = false) {
  LoadHistory::Boundaries boundaries;
  for (const PointFact& fact : *twin.point_facts) {
    if (!only_renewals || fact.rules->renews()) {
      boundaries.insert(fact.flight);
    }
  }
  return boundaries;
}

std::uint32_t last_attested(const TailTwin& twin, std::uint32_t last_recorded) {
  const std::vector<PointFact>& facts = *twin.point_facts;
  for (auto fact = facts.rbegin(); fact != facts.rend() && fact->flight > last_recorded; ++fact) {
    if (!twin.is_quarantined(*fact)) {
      return fact->flight;
    }
  }
  return last_recorded;
}

}  // namespace

std::vector<Change> read_changes(const JournalReader& journal, const FleetRecord& fleet,
                                 const std::string& tail, Sequence after) {
  std::vector<Change> changes;
  for (Fact& fact : journal.changes(fleet.id, tail, after, fleet.sequence)) {
    changes.push_back({std::move(fact.identity), fact.sequence, fact.recorded_at});
  }
  return changes;
}

TailUpdate::TailUpdate(const TwinContext& context, const FleetRecord& fleet,
                       const std::string& tail, const TailTwin* before,
                       std::optional<std::vector<Change>> changes)
    : context_(&context),
      fleet_(&fleet),
      is_first_(before == nullptr),
      twin_(std::make_shared<TailTwin>(
          is_first_ ? TailTwin{tail, restore_loads(context, fleet, tail), fleet.model} : *before)),
      changes_(changes ? *std::move(changes)
                       : read_changes(*context.journal, fleet, tail, twin_->loads.sequence)),
      last_recorded_before_(twin_->loads.screening.flights().last_number()) {
  if (!changes_.empty()) {
    twin_->loads.sequence = changes_.back().sequence;
    twin_->loads.recorded_at = changes_.back().recorded_at;
  }
  twin_->loads.screening.update(*context.journal, fleet, tail, changes_);
}

std::vector<Fact> TailUpdate::read_flights(std::uint32_t first, std::uint32_t last) const {
  return context_->journal->current(
      fleet_->id, {FactKind::kFlight, fleet_->sequence, twin_->tail, first, last});
}

std::uint32_t TailUpdate::update_quarantine(std::span<const ExcludedFlight> excluded,
                                            const Summed& summed) {
  const std::vector<Quarantine::Flight> before = std::exchange(twin_->quarantine.flights, {});
  std::vector<Quarantine::Flight>& now = twin_->quarantine.flights;
  for (const ExcludedFlight& flight : excluded) {
    if (flight.failed.empty()) {
      continue;
    }
    std::shared_ptr<const FlightTotals> recorded;
    if (const auto changed = summed.find(flight.number); changed != summed.end()) {
      recorded = changed->second;
    } else if (const auto known =
                   std::ranges::lower_bound(before, flight.number, {}, &ExcludedFlight::number);
               known != before.end() && known->number == flight.number) {
      recorded = known->recorded;
    }
    for (const Fact& fact :
         recorded ? std::vector<Fact>() : read_flights(flight.number, flight.number)) {
      recorded = std::make_shared<FlightTotals>(FlightTotals::of(
          possible_loads(read_flight(fact), *fleet_->model, false), *fleet_->model));
    }
    if (!recorded) {
      throw StoreError("its facts are gone");
    }
    now.push_back({flight, std::move(recorded)});
  }
  const auto [was, is] = std::ranges::mismatch(before, now, std::equal_to<ExcludedFlight>());
  return std::min(was == before.end() ? UINT32_MAX : was->number,
                  is == now.end() ? UINT32_MAX : is->number);
}

bool TailUpdate::update_service(bool has_new_point_facts) {
  TailTwin& twin = *twin_;
  const JournalReader& journal = *context_->journal;
  if (is_first_ || std::ranges::any_of(changes_, [](const Change& change) {
        return change.identity.kind == FactKind::kPriorService ||
               change.identity.kind == FactKind::kLogbookEntry;
      })) {
    twin.service_records = std::make_shared<ServiceRecords>(
        ServiceRecords{read_prior_service(journal, *fleet_, twin.tail),
                       read_logbook(journal, *fleet_, twin.tail, false)});
    has_new_point_facts = true;
  }
  if (!has_new_point_facts && !twin.service) {
    return false;
  }
  std::vector<PointFact> facts =
      has_new_point_facts ? point_facts_in_force(journal, *fleet_, twin.tail) : *twin.point_facts;
  twin.service = nullptr;
  doubtful_flights_ = 0;
  if (!twin.service_records->empty() ||
      std::ranges::any_of(facts, &Place::needs_history, &PointFact::place)) {
    auto history = std::make_shared<ServiceHistory>(twin.unplaced_history(facts));
    doubtful_flights_ = place_facts(facts, *twin.fleet, *history);
    twin.service = std::move(history);
  }
  sort_by_service(facts);
  twin.point_facts = std::make_shared<std::vector<PointFact>>(std::move(facts));
  return true;
}

std::set<std::uint32_t> TailUpdate::flights_after_changed_renewals(
    const std::set<std::uint32_t>& renewed_before) const {
  std::vector<std::uint32_t> renewals;
  for (const Change& change : changes_) {
    if (const PointRules* rules = find_point_rules(change.identity.kind);
        rules != nullptr && rules->renews()) {
      renewals.push_back(change.identity.flight);
    }
  }
  if (!is_first_) {
    std::ranges::set_symmetric_difference(renewed_before, boundaries_of(*twin_, true),
                                          std::back_inserter(renewals));
  }
  std::set<std::uint32_t> flights;
  for (const std::uint32_t flight : renewals) {
    flights.insert(flight + 1);
  }
  return flights;
}

void TailUpdate::update_history(const Summed& summed, bool has_new_point_facts,
                                const std::set<std::uint32_t>& renewed_before,
                                const Interrupt& interrupt) {
  const FleetModel& model = *fleet_->model;
  const bool has_carryover = model.has_carryover();
  std::set<std::uint32_t> changed;
  bool are_all_summed = !has_carryover;
  for (const auto& [number, totals] : summed) {
    changed.insert(number);
    are_all_summed = are_all_summed && totals;
  }
  if (has_carryover && has_new_point_facts) {
    changed.merge(flights_after_changed_renewals(renewed_before));
  }
  const auto is_used = [&](std::uint32_t number) {
    ++twin_->unsaved_flights;
    return !std::ranges::binary_search(twin_->loads.excluded, number);
  };
  LoadHistory& history = twin_->loads.history;
  for (const auto [first, last, is_all_new] : history.reopen(
           changed, has_new_point_facts ? std::optional(boundaries_of(*twin_)) : std::nullopt,
           has_carryover)) {
    interrupt();
    if (is_all_new && are_all_summed) {
      for (auto flight = summed.lower_bound(first); flight != summed.upper_bound(last); ++flight) {
        if (is_used(flight->first)) {
          history.add(*flight->second);
        }
      }
      continue;
    }
    for (const Fact& fact : read_flights(first, last)) {
      if (is_used(fact.identity.flight) && fact.body != kWithdrawnFlight) {
        history.add(FlightTotals::of(possible_loads(read_flight(fact), model, true), model,
                                     carryovers_before(*twin_, fact.identity.flight)));
      }
    }
  }
  history.close();
}

std::shared_ptr<TailTwin> TailUpdate::finish(std::shared_ptr<const Baseline> fleet_baseline,
                                             const Interrupt& interrupt) {
  const TwinContext& context = *context_;
  const FleetRecord& fleet = *fleet_;
  TailTwin& twin = *twin_;
  Summed summed;
  bool has_new_point_facts = is_first_;
  for (const Change& change : changes_) {
    if (change.identity.kind == FactKind::kFlight) {
      summed[change.identity.flight] = change.totals;
    }
    has_new_point_facts = has_new_point_facts || find_point_rules(change.identity.kind) != nullptr;
  }
  context.metrics->add(Metrics::Count::kPrognosisSteps,
                       summed.size() * fleet.model->control_points.size());

  // A flight that enters or leaves the history disturbs it as a correction would.
  twin.loads.screening.judge(std::move(fleet_baseline), fleet.model->screening);
  const std::vector<ExcludedFlight> excluded = twin.loads.screening.excluded();
  const std::uint32_t first_rejudged = update_quarantine(excluded, summed);
  std::vector<std::uint32_t> numbers(excluded.size());
  std::ranges::transform(excluded, numbers.begin(), &ExcludedFlight::number);
  std::vector<std::uint32_t> toggled;
  std::ranges::set_symmetric_difference(twin.loads.excluded, numbers, std::back_inserter(toggled));
  for (const std::uint32_t number : toggled) {
    summed.try_emplace(number);
  }
  twin.loads.excluded = std::move(numbers);
  const std::set<std::uint32_t> renewed_before = is_first_ || !fleet.model->has_carryover()
                                                     ? std::set<std::uint32_t>()
                                                     : boundaries_of(twin, true);
  has_new_point_facts = update_service(has_new_point_facts);
  update_history(summed, has_new_point_facts, renewed_before, interrupt);
  const std::uint32_t last_boundary = twin.loads.history.last_boundary();
  const std::uint32_t last_recorded = twin.loads.screening.flights().last_number();
  twin.flights_flown = std::max(last_recorded, last_boundary);
  twin.age = twin.service ? twin.service->age() : twin.flights_flown;
  twin.attested_age =
      twin.age - doubtful_flights_ - (twin.flights_flown - last_attested(twin, last_recorded));
  twin.own_usage = twin.service ? std::make_shared<UsageSample>(early_usage(twin)) : nullptr;
  if (!is_first_ && (!toggled.empty() || first_rejudged != UINT32_MAX)) {
    twin.rejudged_at = fleet.sequence;
  }

  const std::uint32_t first_changed = summed.empty() ? UINT32_MAX : summed.begin()->first;
  // The verdict on an inspection depends on how far it lies beyond the last recorded flight.
  const std::uint32_t first_unrecorded = std::min(last_recorded_before_, last_recorded) + 1;
  if (!twin.service &&
      (has_new_point_facts || std::min(first_changed, first_rejudged) <= last_boundary ||
       (last_recorded != last_recorded_before_ && first_unrecorded <= last_boundary))) {
    diagnose_tail(context, fleet, PartTracer(), interrupt, twin);
  }

  if (twin.unsaved_flights >= kFlightsPerSnapshot) {
    context.snapshot_writer->post([context, fleet, tail = twin.tail, loads = twin.loads] {
      save_loads(context, fleet, tail, loads);
    });
    twin.unsaved_flights = 0;
  }
  return twin_;
}

}  // namespace fleettwin
