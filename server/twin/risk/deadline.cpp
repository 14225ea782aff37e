#include "server/twin/risk/deadline.h"

#include <algorithm>

#include "server/twin/answers/control_point_estimate.h"
#include "server/twin/answers/tail_answer.h"

namespace fleettwin {
namespace {

using Reasons = v1::InspectionPlan;

std::optional<Deadline> deadline_in(std::optional<double> flights, Reasons::Reason reason) {
  if (!flights || !(*flights < kFarthestLimit)) {
    return std::nullopt;
  }
  return Deadline{static_cast<std::uint32_t>(std::max(*flights, 0.0)), reason};
}

// The part's last inspection or repair, or else its being new.
IntervalStart last_start(const FleetState& fleet, const TailTwin& twin, std::size_t index,
                         const ServiceClock& clock) {
  const PartLife& life = *twin.points[index].life;
  const PartRecord* last = life.last_looked_at(*twin.fleet, twin.fleet->control_points[index]);
  const std::uint32_t age = last != nullptr ? last->age : life.fitted_at;
  const EarlierService& before = last != nullptr ? last->since : life.earlier;
  const ServiceHistory& history = clock.history();
  IntervalStart start{-before.flights - (twin.age - age)};
  if (const double hours = history.hours_at(age) - history.hours_at(twin.age) - before.hours;
      !std::isnan(hours)) {
    start.hours = hours;
  }
  // Else the part's first record dates it, with the flights that it had flown before that.
  const PartRecord* dated = last != nullptr || !life.is_changed ? last : &life.records.front();
  const double unseen =
      dated == last ? 0 : std::max(life.earlier.flights - dated->since.flights, 0.0);
  const TailTwin& then = dated != nullptr ? *fleet.tails.at(dated->fact.identity.tail) : twin;
  const ServiceClock its_clock = &then == &twin ? clock : ServiceClock(fleet, then);
  const FlightDates& dates = its_clock.history().dates();
  const auto before_flights = [&](std::int64_t time, double flights) {
    return time - static_cast<std::int64_t>(flights * dates.seconds_per_flight().value_or(0));
  };
  if (const v1::Moment at = dated != nullptr ? its_clock.of(dated->fact) : v1::Moment();
      at.has_date()) {
    start.time = before_flights(at.date().seconds(), unseen);
  } else if (const auto first = dates.first()) {
    // What has no date is older than the first dated flight.
    const double earlier = first->age - 1.0 - (dated != nullptr ? dated->fact.age : 0);
    start.time = before_flights(first->time, std::max(earlier, 0.0) + unseen);
  }
  return start;
}

std::optional<Deadline> open_crack_deadline(const TailTwin& twin, std::size_t index,
                                            const RiskQuestion& question,
                                            const Interrupt& interrupt) {
  const PartRecord* crack = twin.points[index].life->open_crack(*twin.fleet);
  if (crack == nullptr) {
    return std::nullopt;
  }
  const ControlPointEstimate estimate(*question.state, twin, index, question.spectrum.at(index),
                                      interrupt);
  const double life = estimate.forecast().remaining_flights(estimate.future_usage()).quantile(0.05);
  const double since = crack->since.flights + (twin.age - crack->age);
  return deadline_in(question.planning.open_crack_share() * (since + life) - since,
                     Reasons::CRACK_OPEN);
}

}  // namespace

void Deadline::keep_sooner(const std::optional<Deadline>& other, std::optional<Deadline>& soonest) {
  if (other && (!soonest || other->flights < soonest->flights)) {
    soonest = other;
  }
}

std::optional<Deadline> end_of_interval(const v1::Planning::Interval& longest,
                                        const IntervalStart& start, const ServiceClock& clock) {
  std::optional<Deadline> soonest;
  const auto limit_to = [&](std::optional<double> flights) {
    Deadline::keep_sooner(deadline_in(flights, Reasons::LONGEST_INTERVAL), soonest);
  };
  if (longest.has_flights()) {
    limit_to(start.flights + longest.flights());
  }
  if (longest.has_hours() && start.hours) {
    limit_to(clock.flights_until_hours(clock.now().hours() + *start.hours + longest.hours()));
  }
  if (longest.has_months() && start.time) {
    limit_to(clock.flights_until_time(months_after(*start.time, longest.months())));
  }
  return soonest;
}

std::optional<Deadline> first_deadline(const TailTwin& twin, v1::Risk& risk,
                                       const RiskQuestion& question, const ServiceClock& clock,
                                       const Interrupt& interrupt) {
  const auto index_of = [&](const std::string& name) {
    return question.model->find_control_point(name, Field("name"));
  };
  for (const v1::ControlPointRisk& point : risk.control_points()) {
    if (std::ranges::any_of(point.flags(), [](int flag) {
          return flag == v1::UNCONFIRMED || flag == v1::UNKNOWN_PART;
        })) {
      return Deadline{0, Reasons::RECORD_IN_DOUBT, index_of(point.control_point())};
    }
  }
  std::optional<Deadline> soonest;
  if (risk.profile().has_limit_flight()) {
    soonest = Deadline{risk.profile().limit_flight() - 1 - twin.flights_flown, Reasons::RISK_LIMIT,
                       index_of(risk.governing_control_point())};
  }
  for (const std::size_t index : question.points()) {
    std::optional<Deadline> by_rule = open_crack_deadline(twin, index, question, interrupt);
    if (const auto& longest = question.planning.longest_interval(); longest.ByteSizeLong() > 0) {
      const IntervalStart start = last_start(*question.state, twin, index, clock);
      Deadline::keep_sooner(end_of_interval(longest, start, clock), by_rule);
      if ((longest.has_hours() && !(start.hours && clock.flights_until_hours(0))) ||
          (longest.has_months() && !(start.time && clock.has_rate()))) {
        add_flag(v1::INTERVAL_UNCHECKED, risk);
      }
    }
    if (by_rule) {
      by_rule->point = index;
    }
    Deadline::keep_sooner(by_rule, soonest);
  }
  return soonest;
}

}  // namespace fleettwin
