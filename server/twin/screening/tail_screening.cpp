#include "server/twin/screening/tail_screening.h"

#include <utility>

#include "models/screening/verdict.h"
#include "server/twin/facts/kinds/flight.h"
#include "server/twin/screening/reasons.h"
#include "server/twin/screening/stored_flight.h"

namespace fleettwin {
namespace {

constexpr std::uint32_t kFlightsReadTogether = 64;

std::map<std::uint32_t, FlightProfile> changed_profiles(const JournalReader& journal,
                                                        const FleetRecord& fleet,
                                                        const std::string& tail,
                                                        std::span<const Change> changes) {
  std::map<std::uint32_t, FlightProfile> profiles;
  const auto keep = [&](FlightProfile profile, const auto& fact) {
    profile.entry.number = fact.identity.flight;
    profile.entry.version = fact.sequence;
    profile.entry.stored = fact.recorded_at / 1'000'000;
    profiles[fact.identity.flight] = std::move(profile);
  };
  std::set<std::uint32_t> unread;
  for (const Change& change : changes) {
    if (change.identity.kind == FactKind::kFlight && change.profile) {
      keep(*change.profile, change);
      unread.erase(change.identity.flight);
    } else if (change.identity.kind == FactKind::kFlight) {
      unread.insert(change.identity.flight);
    }
  }
  for (auto first = unread.begin(); first != unread.end();) {
    const auto end = unread.lower_bound(*first + kFlightsReadTogether);
    for (const Fact& fact : journal.current(
             fleet.id, {FactKind::kFlight, fleet.sequence, tail, *first, *std::prev(end)})) {
      if (unread.contains(fact.identity.flight)) {
        keep(profile_flight(read_flight(fact), *fleet.model), fact);
      }
    }
    first = end;
  }
  return profiles;
}

}  // namespace

void TailScreening::update(const JournalReader& journal, const FleetRecord& fleet,
                           const std::string& tail, std::span<const Change> changes) {
  const auto is_review = [](const Change& change) {
    return change.identity.kind == FactKind::kReview;
  };
  if (!reviews_ || std::ranges::any_of(changes, is_review)) {
    auto reviews = std::make_shared<Reviews>();
    for (const Fact& fact : journal.current(fleet.id, {FactKind::kReview, fleet.sequence, tail})) {
      v1::FlightReview& review = (*reviews)[fact.identity.flight] =
          parse_body<v1::FlightReview>(fact);
      review.set_tail(tail);
      review.set_flight(fact.identity.flight);
      review.set_recorded_by(fact.recorded_by);
    }
    reviews_ = std::move(reviews);
  }

  const ScreeningOptions& options = fleet.model->screening;
  const std::size_t in_baseline = baseline_flights(flights_.size());
  const std::size_t first =
      flights_.update(changed_profiles(journal, fleet, tail, changes), options);
  judged_ = std::min(judged_, first);
  if (!baseline_ || first < in_baseline || baseline_flights(flights_.size()) != in_baseline) {
    if (Baseline now = tail_baseline(flights_, options); !baseline_ || now != *baseline_) {
      baseline_ = std::make_shared<Baseline>(std::move(now));
      judged_ = 0;
    }
  }
}

void TailScreening::judge(std::shared_ptr<const Baseline> fleet, const ScreeningOptions& options) {
  judged_ = fleet == fleet_ ? judged_ : 0;
  fleet_ = std::move(fleet);
  const std::uint32_t last_judged = judged_ == 0 ? 0 : flights_[judged_ - 1].number;
  doubtful_.erase(std::ranges::upper_bound(doubtful_, last_judged, {}, &ExcludedFlight::number),
                  doubtful_.end());
  for (; judged_ < flights_.size(); ++judged_) {
    Checks failed;
    for (const Doubt& doubt : doubts_about(flights_, judged_, *baseline_, *fleet_, options)) {
      failed.add(doubt.check);
    }
    if (!failed.empty()) {
      doubtful_.push_back({flights_[judged_].number, failed});
    }
  }
}

const v1::FlightReview* TailScreening::review_of(const FlightEntry& flight) const {
  const auto found = reviews_->find(flight.number);
  const bool is_in_force = found != reviews_->end() &&
                           std::cmp_equal(found->second.flight_sequence(), flight.version) &&
                           found->second.decision() != v1::FlightReview::REOPEN;
  return is_in_force ? &found->second : nullptr;
}

v1::FlightSummary::Status TailScreening::status_of(const FlightEntry& flight) const {
  if (const v1::FlightReview* review = review_of(flight)) {
    return review->decision() == v1::FlightReview::VOID ? v1::FlightSummary::VOIDED
                                                        : v1::FlightSummary::USED;
  }
  return std::ranges::binary_search(doubtful_, flight.number, {}, &ExcludedFlight::number)
             ? v1::FlightSummary::QUARANTINED
             : v1::FlightSummary::USED;
}

std::vector<ExcludedFlight> TailScreening::excluded() const {
  std::vector<ExcludedFlight> all;
  auto next = doubtful_.begin();
  for (const auto& [number, review] : *reviews_) {
    const FlightEntry* flight = flights_.find(number);
    if (flight == nullptr || review_of(*flight) == nullptr) {
      continue;
    }
    for (; next != doubtful_.end() && next->number <= number; ++next) {
      if (next->number < number) {
        all.push_back(*next);
      }
    }
    if (review.decision() == v1::FlightReview::VOID) {
      all.push_back({number});
    }
  }
  all.insert(all.end(), next, doubtful_.end());
  return all;
}

google::protobuf::RepeatedPtrField<v1::Doubt> TailScreening::doubts_at(
    std::size_t place, const FleetModel& model) const {
  google::protobuf::RepeatedPtrField<v1::Doubt> described;
  for (const Doubt& doubt : doubts_about(flights_, place, *baseline_, *fleet_, model.screening)) {
    *described.Add() = describe_doubt(doubt, flights_[place], model);
  }
  return described;
}

}  // namespace fleettwin
