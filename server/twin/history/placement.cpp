#include "server/twin/history/placement.h"

#include <fmt/core.h>

#include <algorithm>

#include "fleettwin/v1/inspection.pb.h"
#include "fleettwin/v1/repair.pb.h"

namespace fleettwin {
namespace {

// Records are often made before the last few downloads.
constexpr double kBacklogFlights = 20;
// Of the hours since entry. Meters that run on the ground too differ from recorders by about this.
constexpr double kMostUnrecordedShare = 0.25;
constexpr double kMostLackingShare = 0.1;

// The ages between which a record's flight or date puts it.
struct AgeRange {
  std::uint32_t least = 0;
  std::uint32_t most = 0;
  // By which any flying up to it was done.
  std::int64_t time = Stretch::kUndated;
};

bool has_only_date(const PointFact& fact) {
  return fact.place.time && !fact.place.after_flight && !fact.place.hours;
}

bool is_part_change(const PointFact& fact) {
  return fact.identity.kind == FactKind::kPartChange && fact.place != Place();
}

class Placer {
 public:
  Placer(const FleetModel& model, ServiceHistory& history) : model_(model), history_(history) {}

  // Takes a fact's hours as the truth about the airframe, or else doubts them.
  void reconcile(PointFact& fact) {
    const double hours = fact.place.hours.value();
    const AgeRange range = range_of(fact.place);
    const double least = history_.hours_at(range.least);
    const double most = history_.hours_at(range.most);
    const double flight = history_.flight_hours() > 0 ? history_.flight_hours() : 1;
    const double entry = history_.hours_at(std::min(history_.entry_age(), range.least));
    if (std::isnan(most) && !fact.place.after_flight && !(hours <= known_hours())) {
      doubt(fact, v1::Doubt::UNPLACED,
            "the tail's flights have no hours; give them some, or give this its flight");
    } else if (least - hours > std::max(2 * flight, kMostLackingShare * (least - entry))) {
      doubt(fact, v1::Doubt::CONTRADICTS_FLIGHTS,
            fmt::format("it is at {} hours, but the tail had flown {:.1f} {}", hours, least,
                        Place{fact.place.after_flight, {}, fact.place.time}.describe()));
    }
    const double excess = hours - most;
    if (!(excess > flight)) {
      return;
    }
    const double since_entry = most - history_.hours_at(std::min(history_.entry_age(), range.most));
    if (excess > std::max(kBacklogFlights * flight, kMostUnrecordedShare * since_entry)) {
      const bool is_last = !fact.place.after_flight && range.most == history_.age();
      doubt(
          fact, is_last ? v1::Doubt::AHEAD_OF_FLIGHTS : v1::Doubt::CONTRADICTS_FLIGHTS,
          fmt::format("it is at {} hours, but the tail's records give only {:.1f} by then: is its "
                      "prior service or some of its flying not imported yet?",
                      hours, most));
    }
    if (is_held(fact)) {
      doubtful_hours_ = std::max(doubtful_hours_, hours);
    } else {
      // Before a numbered flight, so that all that follows that flight follows these hours too.
      const bool follows_flight = fact.place.after_flight.value_or(0) > 0;
      history_.add_unrecorded(range.most - (follows_flight ? 1 : 0), excess, range.time);
    }
  }

  // Returns the flights that it adds.
  std::uint32_t add_doubtful_hours() {
    const std::uint32_t before = history_.age();
    if (const double excess = doubtful_hours_ - history_.hours_at(before); excess > 0) {
      history_.add_unrecorded(before, excess);
    }
    return history_.age() - before;
  }

  void place(PointFact& fact) const {
    const Place& given = fact.place;
    if (given.after_flight) {
      fact.age = history_.age_after(*given.after_flight);
    } else if (given.hours) {
      const bool is_unplaced = std::isnan(history_.hours_at(history_.age())) && is_held(fact);
      fact.age = is_unplaced ? history_.age()
                             : std::min(history_.age_at_hours(*given.hours), range_of(given).most);
    } else if (given.time) {
      place_by_date(*given.time, fact);
    }
    fact.flight = given.after_flight.value_or(history_.number_at(fact.age));
  }

  // Where dated flights are few, a date alone is placed by a guess. That must not reverse its order
  // with the dated records that have a flight or hours too.
  void keep_order_of_dates(PointFact& fact, std::span<const PointFact> all) const {
    const AgeRange sure = range_of(fact.place);
    AgeRange between = sure;
    for (const PointFact& other : all) {
      if (!other.place.time || has_only_date(other) || is_held(other) || other.age < sure.least ||
          other.age > sure.most) {
        continue;
      }
      const std::int64_t days_before = day_of(fact) - day_of(other);
      if (days_before > 0 || (days_before == 0 && fact.rules->renews() && finds_crack(other))) {
        between.least = std::max(between.least, other.age);
      } else if (days_before < 0 || finds_crack(fact)) {
        between.most = std::min(between.most, other.age);
      }
    }
    // Where those contradict each other, a crack stays after a repair and the rest go early.
    fact.age = std::clamp(fact.age, between.least, std::max(between.least, between.most));
    fact.age = finds_crack(fact) ? fact.age : std::min(fact.age, between.most);
    fact.flight = history_.number_at(fact.age);
  }

  void check_renewal(PointFact& renewal, std::span<const PointFact> all) const {
    for (const ControlPoint& point : model_.control_points) {
      if (!renewal.rules->concerns(renewal.identity, point)) {
        continue;
      }
      for (const PointFact& other : all) {
        if (is_held(renewal) || !other.rules->concerns(other.identity, point)) {
          continue;
        }
        if (renewal.identity.kind == FactKind::kRepair) {
          check_repair(renewal, other);
        } else {
          check_part_change(renewal, other);
        }
      }
    }
  }

 private:
  // A repair must not be credited to a part or to a crack that it may have had nothing to do with.
  void check_repair(PointFact& repair, const PointFact& other) const {
    const bool are_dated = repair.place.time && other.place.time;
    if (is_part_change(other)) {
      const bool is_unordered = are_dated ? day_of(repair) == day_of(other)
                                          : other.age == repair.age || may_be_at(other, repair.age);
      if (repair.as<v1::Repair>().kind() == v1::Repair::REPLACEMENT &&
          (is_unordered || other.age == repair.age)) {
        doubt(repair, v1::Doubt::UNPLACED,
              fmt::format("it may be the part change {}, which says what went on; if so, withdraw "
                          "this, or else give both their airframe hours",
                          other.place.describe()));
      } else if (is_unordered) {
        doubt(repair, v1::Doubt::UNPLACED,
              fmt::format("it may be of either part of the change on {}; date it before that day "
                          "or after it",
                          date_text(day_of(other))));
      }
    } else if (finds_crack(other) && !are_dated && other.age <= repair.age &&
               (may_lie_across(other, repair) || may_lie_across(repair, other))) {
      doubt(repair, v1::Doubt::UNPLACED,
            fmt::format("it may be from before the crack that was found {}; give both their "
                        "airframe hours or their dates",
                        other.place.describe()));
    }
  }

  // Nor may a guess decide on which part an inspection was made.
  void check_part_change(PointFact& change, const PointFact& other) const {
    if (other.identity.kind == FactKind::kInspection && !other.place.time &&
        may_lie_across(change, other)) {
      doubt(change, v1::Doubt::UNPLACED,
            fmt::format("it may be from before or after the inspection {}; give this its airframe "
                        "hours, or that its date",
                        other.place.describe()));
    }
  }

  std::int64_t day_of(const PointFact& fact) const {
    return start_of_day(model_.usage.local_time(fact.place.time.value_or(0)));
  }

  bool may_be_at(const PointFact& dated, std::uint32_t age) const {
    const AgeRange range = range_of(dated.place);
    return has_only_date(dated) && range.least <= age && age <= range.most;
  }

  // Whether a date from before all dated flights could put its record on either side of another.
  bool may_lie_across(const PointFact& guessed, const PointFact& other) const {
    const auto first = history_.dates().first();
    return has_only_date(guessed) && first && day_of(guessed) < start_of_day(first->time) &&
           other.age > 0 && other.age + 1 < first->age;
  }

  double known_hours() const { return history_.hours_at(history_.age_at_hours(HUGE_VAL)); }

  static bool is_held(const PointFact& fact) {
    return !fact.place_doubts.empty() && !fact.rules->is_released(fact);
  }

  void doubt(PointFact& fact, v1::Doubt::Kind kind, const std::string& reason) const {
    if (kind == v1::Doubt::UNPLACED || !model_.screening.skipped.has(static_cast<Check>(kind))) {
      fact.place_doubts.emplace_back().set_kind(kind);
      fact.place_doubts.back().set_reason(reason);
    }
  }

  AgeRange range_of(const Place& place) const {
    if (place.after_flight) {
      const std::uint32_t age = history_.age_after(*place.after_flight);
      return {age, age};
    }
    if (!place.time) {
      return {0, history_.age()};
    }
    const std::int64_t start = model_.usage.local_time(*place.time);
    const std::int64_t end = start + (*place.time % kOneDay == 0 ? kOneDay : 0);
    // Only the dated flights around it are sure.
    const auto [before, after] = history_.dates().ages_around(start, end);
    const std::uint32_t most = after.value_or(history_.age() + 1) - 1;
    return {std::min(before, most), most, start - 1};
  }

  void place_by_date(std::int64_t time, PointFact& fact) const {
    const auto age = history_.dates().age_at(model_.usage.local_time(time));
    fact.age = age.value_or(history_.age());
    if (!age && history_.age() > 0) {
      doubt(fact, v1::Doubt::UNPLACED,
            "too few of the tail's flights have dates; give this its airframe hours or its flight");
    }
  }

  const FleetModel& model_;
  ServiceHistory& history_;
  double doubtful_hours_ = 0;
};

auto order_at_one_age(const PointFact& fact) {
  const std::optional<std::int64_t>& time = fact.place.time;
  const bool is_renewal = fact.rules->renews() && fact.place != Place();
  // A renewal that has only a day comes at the end of that day.
  const std::int64_t when = !time ? (is_renewal ? INT64_MAX : INT64_MIN)
                                  : *time + (is_renewal && *time % kOneDay == 0 ? kOneDay - 1 : 0);
  const bool is_inspection = fact.identity.kind == FactKind::kInspection;
  const v1::Inspection& found =
      is_inspection ? fact.as<v1::Inspection>() : v1::Inspection::default_instance();
  return std::tuple(when, is_renewal, is_inspection, fact.identity.kind,
                    std::string_view(fact.identity.control_point), fact.place.after_flight,
                    fact.place.hours, std::string_view(found.method()), found.repeat(),
                    std::string_view(found.inspector()), std::string_view(found.work_order()));
}

}  // namespace

bool finds_crack(const PointFact& fact) {
  if (fact.identity.kind != FactKind::kInspection) {
    return false;
  }
  const auto& found = fact.as<v1::Inspection>();
  return found.unsized() == v1::CRACK_FOUND ||
         (found.has_crack_size() && found.size_bound() != v1::LESS_THAN);
}

std::uint32_t place_facts(std::span<PointFact> facts, const FleetModel& model,
                          ServiceHistory& history) {
  std::vector<PointFact*> timed;
  for (PointFact& fact : facts) {
    fact.place_doubts.clear();
    fact.age = 0;
    if (fact.place.hours) {
      timed.push_back(&fact);
    }
  }
  std::ranges::stable_sort(timed, {}, [](const PointFact* fact) {
    return std::pair(fact->place.hours, order_at_one_age(*fact));
  });
  Placer placer(model, history);
  for (PointFact* fact : timed) {
    placer.reconcile(*fact);
  }
  // Sound records are placed first, or one with only a date could follow the doubtful hours.
  for (PointFact& fact : facts) {
    placer.place(fact);
  }
  for (PointFact& fact : facts) {
    if (has_only_date(fact)) {
      placer.keep_order_of_dates(fact, facts);
    }
  }
  const std::uint32_t doubtful = placer.add_doubtful_hours();
  for (PointFact* fact : timed) {
    if (!fact->place_doubts.empty() &&
        fact->place_doubts.front().kind() == v1::Doubt::AHEAD_OF_FLIGHTS) {
      placer.place(*fact);
    }
  }
  for (PointFact& fact : facts) {
    if (fact.rules->renews()) {
      placer.check_renewal(fact, facts);
    }
  }
  return doubtful;
}

void sort_by_service(std::vector<PointFact>& facts) {
  std::ranges::stable_sort(facts, [](const PointFact& first, const PointFact& second) {
    return first.age != second.age ? first.age < second.age
                                   : order_at_one_age(first) < order_at_one_age(second);
  });
}

const v1::Doubt* certain_contradiction(const PointFact& fact, const ServiceHistory& history,
                                       std::uint32_t last_recorded, bool has_stated_past) {
  const auto doubt =
      std::ranges::find(fact.place_doubts, v1::Doubt::CONTRADICTS_FLIGHTS, &v1::Doubt::kind);
  if (doubt == fact.place_doubts.end() || fact.rules->is_released(fact) ||
      fact.place.after_flight.value_or(0) > last_recorded) {
    return nullptr;
  }
  const std::uint32_t next = std::min(fact.age + 1, history.age());
  const bool are_too_few = fact.place.hours < history.hours_at(next);
  return are_too_few || (fact.place.after_flight && has_stated_past) ? &*doubt : nullptr;
}

}  // namespace fleettwin
