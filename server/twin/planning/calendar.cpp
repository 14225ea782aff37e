#include "server/twin/planning/calendar.h"

#include <algorithm>

namespace fleettwin {
namespace {

// Of each recurring check. A hangar that is full on all of them gets a visit of its own.
constexpr int kMostCheckDays = 50;

// From which checks by the calendar are counted.
std::optional<std::int64_t> last_check_time(const TailTwin& twin, const ServiceClock& clock) {
  std::optional<std::int64_t> last;
  for (const PointFact& fact : *twin.point_facts) {
    if (fact.identity.kind == FactKind::kInspection && fact.place.time &&
        !twin.is_quarantined(fact)) {
      last = std::max(last.value_or(INT64_MIN), clock.of(fact).date().seconds());
    }
  }
  const auto first = clock.history().dates().first();
  return last || !first ? last : first->time;
}

}  // namespace

Calendar::Calendar(const v1::Scheduling& given, const FleetRecord& fleet) {
  constexpr std::uint32_t kUsualMonths = 12;
  const Field field("scheduling");
  start = start_of_day(given.has_start_date()
                           ? checked_date(given.start_date(), field / "start_date")
                           : microseconds_now() / 1'000'000 + fleet.model->usage.utc_offset);
  (field / "months").within(given.months(), 0, 240);
  end = months_after(start, given.months() > 0 ? given.months() : kUsualMonths);
  for (int i = 0; i < given.booked_checks_size(); ++i) {
    const auto& check = given.booked_checks(i);
    const Field place = (field / "booked_checks")[i];
    fleet.tail(check.tail(), place / "tail");
    (place / "date").require(check.has_date());
    booked_checks[check.tail()][start_of_day(checked_date(check.date(), place / "date"))] =
        check.name().empty() ? "booked check" : (place / "name").id(check.name());
  }
  if (given.has_deferral()) {
    fleet.tail(given.deferral().tail(), field / "deferral.tail");
    (field / "deferral.days").within(given.deferral().days(), 1, 3650);
    deferral = given.deferral();
  }
}

bool Hangar::has_room(std::int64_t day) const {
  return std::all_of(tails_by_day_.lower_bound(day), tails_by_day_.lower_bound(day + stay_),
                     [&](const auto& booked) { return booked.second < capacity_; });
}

void Hangar::book(std::int64_t day) {
  for (std::int64_t each = day; each < day + stay_; each += kOneDay) {
    ++tails_by_day_[each];
  }
}

std::int64_t Hangar::best_day(std::int64_t first, std::int64_t last) const {
  for (std::int64_t day = last; day >= first; day -= kOneDay) {
    if (has_room(day)) {
      return day;
    }
  }
  std::int64_t day = std::max(first, last + kOneDay);
  while (!has_room(day)) {
    day += kOneDay;
  }
  return day;
}

std::vector<CheckDay> checks_between(const Calendar& calendar, const v1::Planning& planning,
                                     const TailTwin& twin, const ServiceClock& clock,
                                     std::int64_t delay, std::int64_t first, std::int64_t last) {
  std::vector<CheckDay> all;
  const auto add = [&](std::int64_t day, const std::string& name) {
    if (day >= first && day <= last) {
      all.push_back({day, name});
    }
  };
  if (const auto booked = calendar.booked_checks.find(twin.tail);
      booked != calendar.booked_checks.end()) {
    for (const auto& [day, name] : booked->second) {
      add(day, name);
    }
  }
  const std::optional<std::int64_t> since = last_check_time(twin, clock);
  const double flights = clock.flights_until_time(last + kOneDay - 1 - delay).value_or(-1);
  const v1::Moment by_then = clock.ahead(static_cast<std::uint32_t>(std::clamp(flights, 0.0, 1e7)));
  for (const v1::Planning::Check& check : planning.checks()) {
    for (std::uint32_t months = check.every_months();
         since && months > 0 && months_after(*since, months) <= last;
         months += check.every_months()) {
      add(months_after(*since, months), check.name());
    }
    for (int back = 0; check.has_every_hours() && flights >= 0 && back < kMostCheckDays; ++back) {
      const double hours =
          (std::floor(by_then.hours() / check.every_hours()) - back) * check.every_hours();
      const double until = by_then.has_hours() ? clock.flights_until_hours(hours).value_or(-1) : -1;
      if (const auto time = clock.time_ahead(until); time && until >= 0) {
        add(start_of_day(*time + delay), check.name());
      }
    }
  }
  std::ranges::stable_sort(all, std::greater(), &CheckDay::day);
  return all;
}

}  // namespace fleettwin
