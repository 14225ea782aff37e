#include "server/twin/definition/planning_definition.h"

#include <fmt/core.h>

namespace fleettwin {
namespace {

constexpr int kMostChecks = 20;
constexpr double kMostMonths = 1200;

void check_interval(const v1::Planning::Interval& interval, const Field& field) {
  if (interval.has_flights()) {
    (field / "flights").within(interval.flights(), 1, 1e7);
  }
  if (interval.has_hours()) {
    (field / "hours").within(interval.hours(), 0.1, 1e7);
  }
  if (interval.has_months()) {
    (field / "months").within(interval.months(), 1, kMostMonths);
  }
}

void check_recurring(const v1::Planning::Check& check, const Field& field) {
  (field / "name").id(check.name());
  if (check.has_every_hours()) {
    (field / "every_hours").within(check.every_hours(), 1, 1e7);
  } else if (check.has_every_months()) {
    (field / "every_months").within(check.every_months(), 1, kMostMonths);
  } else {
    field.refuse("needs every_hours or every_months");
  }
}

}  // namespace

void check_planning(const v1::Planning& planning, const Field& field) {
  if (planning.has_open_crack_share()) {
    const Field share = field / "open_crack_share";
    share.within(share.positive(planning.open_crack_share()), 0, 1);
  }
  check_interval(planning.longest_interval(), field / "longest_interval");
  if (planning.checks_size() > kMostChecks) {
    (field / "checks").refuse(fmt::format("may number {}", kMostChecks));
  }
  for (int i = 0; i < planning.checks_size(); ++i) {
    check_recurring(planning.checks(i), (field / "checks")[i]);
  }
  if (planning.hangar().has_capacity()) {
    (field / "hangar.capacity").within(planning.hangar().capacity(), 1, 1e5);
  }
  if (planning.hangar().has_days()) {
    (field / "hangar.days").within(planning.hangar().days(), 1, 365);
  }
  const v1::Planning::Costs& costs = planning.costs();
  for (const auto& [name, cost] : {std::pair("inspection", costs.inspection()),
                                   {"extra_visit", costs.extra_visit()},
                                   {"repair", costs.repair()},
                                   {"failure", costs.failure()}}) {
    (field / "costs" / name).within(cost, 0, 1e15);
  }
  if (planning.has_hours_per_year()) {
    (field / "hours_per_year").within(planning.hours_per_year(), 1, 8784);
  }
}

v1::Planning override_planning(v1::Planning defined, const v1::Planning& requested) {
  constexpr double kOpenCrackShare = 0.25;
  if (!requested.checks().empty()) {
    defined.clear_checks();
  }
  defined.MergeFrom(requested);
  if (!defined.has_open_crack_share()) {
    defined.set_open_crack_share(kOpenCrackShare);
  }
  return defined;
}

}  // namespace fleettwin
