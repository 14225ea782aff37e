#include "server/twin/backtest/timeline.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "proto/suggestion.h"

namespace fleettwin {
namespace {

using Request = v1::BacktestFleetRequest;

// The first and last dated flight of each span of the load history, and the last of each other
// dated stretch, by age.
std::map<std::uint32_t, double> dates_of(const TailTwin& twin) {
  std::map<std::uint32_t, double> dates;
  for (const Stretch& stretch :
       twin.service ? twin.service->stretches(0, twin.age) : std::span<const Stretch>()) {
    if (stretch.source != Stretch::Source::kNumbered && stretch.last_time != Stretch::kUndated) {
      dates[stretch.age] = static_cast<double>(stretch.last_time);
    }
  }
  for (const auto& [last, segment] : twin.loads.history.segments()) {
    for (const auto& [end, span] : segment->spans) {
      for (const auto& dated : {span->times.first, span->times.last}) {
        if (dated) {
          dates[twin.age_after(dated->flight)] = static_cast<double>(dated->seconds);
        }
      }
    }
  }
  return dates;
}

// Along the line through the two nearest dated flights.
double date_of(const std::map<std::uint32_t, double>& dates, std::uint32_t flight) {
  auto later = dates.lower_bound(flight);
  if (later == dates.begin() || later == dates.end()) {
    later = later == dates.begin() ? std::next(later) : std::prev(later);
  }
  const auto earlier = std::prev(later);
  const double share =
      (static_cast<double>(flight) - earlier->first) / (later->first - earlier->first);
  return std::lerp(earlier->second, later->second, share);
}

}  // namespace

Timeline::Timeline(const FleetState& fleet, const JournalReader& journal, Request::Order order,
                   const std::vector<const TailTwin*>& tails)
    : fleet_(&fleet), journal_(&journal), order_(order) {
  if (!Request::Order_IsValid(order)) {
    Field("order").refuse("is not an order that this server knows");
  }
  for (const TailTwin* twin : tails) {
    dates_[twin->tail] = dates_of(*twin);
  }
  const auto undated = std::ranges::find_if(
      tails, [&](const TailTwin* twin) { return dates_.at(twin->tail).size() < 2; });
  if (order == Request::ORDER_UNSPECIFIED) {
    order_ = undated == tails.end() ? Request::DATE : Request::FLIGHT;
  } else if (order == Request::DATE && undated != tails.end()) {
    Field("order").refuse(
        fmt::format("tail {} has fewer than two dated flights", quote((*undated)->tail)),
        Code::kFailedPrecondition);
  }
}

double Timeline::of_flight(const TailTwin& twin, std::uint32_t flight) const {
  if (order_ != Request::JOURNAL) {
    return order_ == Request::DATE ? date_of(dates_.at(twin.tail), flight) : flight;
  }
  // A flight that never arrived takes the time of whatever the tail sent before it.
  const auto versions =
      journal_->versions(fleet_->record.id, {FactKind::kFlight, twin.tail, twin.number_at(flight)});
  return versions.empty() ? 0 : static_cast<double>(versions.front().sequence);
}

double Timeline::of_observation(const TailTwin& twin, const ControlPoint& point,
                                std::uint32_t flight) const {
  if (order_ != Request::JOURNAL) {
    return of_flight(twin, flight);
  }
  const auto leading =
      std::ranges::max(twin.point_facts_at(flight), {}, [&](const PointFact& fact) {
        return std::pair(fact.identity.control_point == point.name, fact.rules->precedence());
      });
  const auto versions = journal_->versions(fleet_->record.id, leading.identity);
  return versions.empty() ? 0 : static_cast<double>(versions.front().sequence);
}

}  // namespace fleettwin
