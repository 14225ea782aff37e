#include "server/twin/planning/schedule.h"

#include <fmt/core.h>

#include <algorithm>

#include "proto/suggestion.h"
#include "server/twin/facts/flight_assembler.h"
#include "server/twin/planning/icalendar.h"
#include "server/twin/risk/deadline.h"
#include "server/twin/risk/outcomes.h"
#include "server/twin/risk/risk_answer.h"

namespace fleettwin {
namespace {

using Visit = v1::Schedule::Visit;

constexpr std::size_t kMostVisits = 12;

// One tail's visits, as they are booked one by one.
class TailSchedule {
 public:
  TailSchedule(const v1::InspectionPlan::Due& due, const Calendar& calendar,
               const RiskQuestion& question, const Interrupt& interrupt)
      : twin_(question.state->tails.at(due.tail()).get()),
        calendar_(&calendar),
        question_(&question),
        interrupt_(&interrupt),
        clock_(question.clock_of(*twin_)),
        free_from_(calendar.start) {
    if (due.has_last_safe_flight()) {
      next_ = Deadline{due.last_safe_flight() - due.flights_flown(), due.reason()};
    }
  }

  const std::string& tail() const { return twin_->tail; }
  const std::vector<Visit>& visits() const { return visits_; }
  const v1::Expectation& expectation() const { return expectation_; }
  bool is_unfinished() const { return is_unfinished_; }

  // A tail that is due at once needs no rate of flying for that.
  bool can_be_dated() const { return !next_ || next_->flights == 0 || clock_.has_rate(); }

  // Absent if no more is due.
  std::optional<std::int64_t> due_day() const {
    if (!next_) {
      return std::nullopt;
    }
    if (const auto time = clock_.time_ahead(next_->flights)) {
      return start_of_day(*time + delay_);
    }
    return next_->flights == 0 ? std::optional(calendar_->start) : std::nullopt;
  }

  // Returns whether the visit that is due falls within the calendar, and so was booked.
  bool book_next(Hangar& hangar) {
    const std::int64_t due = due_day().value();
    const Deadline deadline = *std::exchange(next_, std::nullopt);
    // A check in the first third of an interval wastes more than a visit of its own costs.
    const std::int64_t earliest =
        visits_.empty() && due < calendar_->end ? free_from_ : free_from_ + (due - free_from_) / 3;
    const std::vector<CheckDay> checks =
        checks_between(*calendar_, question_->planning, *twin_, clock_, delay_,
                       std::max(earliest, free_from_), due);
    const auto check = std::ranges::find_if(
        checks, [&](const CheckDay& each) { return hangar.has_room(each.day); });
    const std::int64_t day = check != checks.end() ? check->day : hangar.best_day(free_from_, due);
    if (std::min(day, due) >= calendar_->end) {
      return false;
    }
    hangar.book(day);

    const std::uint32_t least = inspections_.empty() ? 0 : inspections_.back() + 1;
    inspections_.push_back(day >= due
                               ? deadline.flights
                               : std::min(std::max(flights_by(day), least), deadline.flights));
    Visit& visit = visits_.emplace_back();
    visit.set_tail(tail());
    *visit.mutable_at() = moment_on(inspections_.back(), day);
    *visit.mutable_due() = moment_on(deadline.flights, due);
    visit.set_reason(deadline.reason);
    visit.set_check(check != checks.end() ? check->name : "");
    visit.set_grounded_days(static_cast<std::uint32_t>(
        std::max<std::int64_t>(day - std::max(due, calendar_->start), 0) / kOneDay));
    delay_ += std::max<std::int64_t>(day - due, 0);
    free_from_ = day + hangar.stay();
    return true;
  }

  // Works out what is due after the last visit.
  void look_ahead() {
    const TailOutcomes outcomes(*twin_, *question_, *interrupt_);
    Visit& visit = visits_.back();
    is_unfinished_ = true;
    if (!outcomes.can_inspect()) {
      return;
    }
    const bool repairs = visits_.size() == 1 && outcomes.has_open_crack();
    visit.set_repairs_open_crack(repairs);
    const std::uint32_t last = inspections_.back();
    const v1::Outcome outcome = outcomes.if_nothing_found(inspections_, true);
    if (!clears(outcome)) {
      visit.set_cannot_clear(true);
      const std::vector<v1::Remedy> remedies = outcomes.remedies(last);
      visit.mutable_remedies()->Assign(remedies.begin(), remedies.end());
      return;
    }
    if (outcome.has_safe_flights()) {
      next_ = Deadline{last + outcome.safe_flights(), v1::InspectionPlan::RISK_LIMIT};
    }
    const IntervalStart start{static_cast<double>(last), last * clock_.flight_hours().value_or(0),
                              visit.at().date().seconds() - delay_};
    Deadline::keep_sooner(end_of_interval(question_->planning.longest_interval(), start, clock_),
                          next_);
    is_unfinished_ = next_ && (!clock_.has_rate() || next_->flights <= last ||
                               (visits_.size() == kMostVisits && due_day() < calendar_->end));
    if (is_unfinished_ || visits_.size() == kMostVisits) {
      next_.reset();
    }
  }

  // Once all its visits are booked.
  void assess() {
    const TailOutcomes outcomes(*twin_, *question_, *interrupt_);
    const std::vector<RiskCurve> curves = outcomes.curves(inspections_, horizon());
    expectation_ = expect(curves, visits_.size(), extra_visits(0), horizon());
    for (std::size_t i = 0; outcomes.can_inspect() && i < visits_.size(); ++i) {
      *visits_[i].mutable_pcd() =
          describe(any_fails(curves, [i](const RiskCurve& curve) { return curve.detection(i); }));
    }
  }

  v1::Schedule::DeferralEffect defer(std::uint32_t days) const {
    const Visit& first = visits_.front();
    const std::int64_t day = first.at().date().seconds() + days * kOneDay;
    const std::optional<std::int64_t> last_flown = clock_.time_ahead(0);
    if (!last_flown) {
      Field("scheduling.deferral.tail")
          .refuse(fmt::format("the flights of tail {} have too few dates to go by", quote(tail())),
                  Code::kFailedPrecondition);
    }
    // It flies on for those days at its usual rate.
    const std::uint32_t flights =
        inspections_.front() +
        static_cast<std::uint32_t>(
            clock_.flights_until_time(*last_flown + days * kOneDay).value_or(0));
    const auto passed = std::ranges::upper_bound(inspections_, flights) - inspections_.begin();
    TailOutcomes::Flights deferred{flights};
    deferred.insert(deferred.end(), inspections_.begin() + passed, inspections_.end());

    const TailOutcomes outcomes(*twin_, *question_, *interrupt_);
    const std::uint32_t reach = std::max(horizon(), flights);
    v1::Schedule::DeferralEffect effect;
    const auto weigh = [&](const TailOutcomes::Flights& planned, std::uint32_t extra, auto sfpof) {
      const std::vector<RiskCurve> curves = outcomes.curves(planned, reach);
      if (const std::uint32_t before = planned.front(); before > 0) {
        *(effect.*sfpof)() = describe(any_fails(
            curves, [before](const RiskCurve& curve) { return curve.single_flight(before); }));
      }
      return expect(curves, planned.size(), extra, reach);
    };
    using Effect = v1::Schedule::DeferralEffect;
    effect.set_tail(tail());
    *effect.mutable_scheduled_at() = first.at();
    *effect.mutable_deferred_to() = moment_on(flights, day);
    *effect.mutable_scheduled() =
        weigh(inspections_, extra_visits(0), &Effect::mutable_scheduled_sfpof);
    *effect.mutable_deferred() =
        weigh(deferred, 1 + extra_visits(passed), &Effect::mutable_deferred_sfpof);
    effect.set_is_overdue(effect.deferred_to().flights() > first.due().flights());
    return effect;
  }

 private:
  std::uint32_t flights_by(std::int64_t day) const {
    return static_cast<std::uint32_t>(std::clamp<double>(
        clock_.flights_until_time(day - delay_).value_or(0), 0, kLastFlightNumber));
  }

  v1::Moment moment_on(std::uint32_t flights, std::int64_t day) const {
    v1::Moment moment = clock_.ahead(flights);
    moment.mutable_date()->set_seconds(day);
    return moment;
  }

  std::uint32_t horizon() const {
    const std::uint32_t last = inspections_.empty() ? 0 : inspections_.back();
    return is_unfinished_ ? last : std::max(last, flights_by(calendar_->end));
  }

  std::uint32_t extra_visits(std::ptrdiff_t from) const {
    return static_cast<std::uint32_t>(std::count_if(
        visits_.begin() + from, visits_.end(), [](const Visit& it) { return it.check().empty(); }));
  }

  v1::Expectation expect(std::span<const RiskCurve> curves, std::size_t visits, std::uint32_t extra,
                         std::uint32_t reach) const {
    return expectation_of(curves, static_cast<std::uint32_t>(visits), extra, reach,
                          question_->planning);
  }

  const TailTwin* twin_;
  const Calendar* calendar_;
  const RiskQuestion* question_;
  const Interrupt* interrupt_;
  ServiceClock clock_;
  std::optional<Deadline> next_;
  // One for each visit, in flights from now.
  TailOutcomes::Flights inspections_;
  std::vector<Visit> visits_;
  std::int64_t free_from_;
  // For how many seconds it has been grounded.
  std::int64_t delay_ = 0;
  bool is_unfinished_ = false;
  v1::Expectation expectation_;
};

// In rounds of one visit for each tail, as a tail's next deadline is slow to work out.
void book_all(std::span<TailSchedule> tails, const v1::Planning& planning, WorkerPool& pool) {
  Hangar hangar(planning.hangar());
  std::vector<TailSchedule*> waiting;
  for (TailSchedule& tail : tails) {
    waiting.push_back(&tail);
  }
  while (!waiting.empty()) {
    std::erase_if(waiting, [](const TailSchedule* tail) { return !tail->due_day(); });
    std::ranges::stable_sort(waiting, {}, &TailSchedule::due_day);
    std::vector<TailSchedule*> booked;
    std::ranges::copy_if(waiting, std::back_inserter(booked),
                         [&](TailSchedule* tail) { return tail->book_next(hangar); });
    pool.for_each(booked.size(), [&](std::size_t i) { booked[i]->look_ahead(); });
    waiting = std::move(booked);
  }
}

void add_expectation(const v1::Expectation& more, v1::Expectation& total) {
  total.set_inspections(total.inspections() + more.inspections());
  total.set_repairs(total.repairs() + more.repairs());
  total.set_failures(total.failures() + more.failures() - total.failures() * more.failures());
  if (more.has_cost()) {
    total.set_cost(total.cost() + more.cost());
  }
}

}  // namespace

v1::Schedule schedule_inspections(const v1::InspectionPlan& plan, const Calendar& calendar,
                                  const RiskQuestion& question, const TwinContext& context,
                                  const Interrupt& interrupt) {
  v1::Schedule schedule;
  schedule.mutable_start_date()->set_seconds(calendar.start);
  schedule.mutable_end_date()->set_seconds(calendar.end);
  std::vector<TailSchedule> tails;
  for (const v1::InspectionPlan::Due& due : plan.tails()) {
    if (TailSchedule tail(due, calendar, question, interrupt);
        due.has_next_flight() && tail.can_be_dated()) {
      tails.push_back(std::move(tail));
    } else {
      schedule.add_unscheduled_tails(due.tail());
    }
  }
  book_all(tails, question.planning, *context.pool);
  context.pool->for_each(tails.size(), [&](std::size_t i) { tails[i].assess(); });

  std::vector<Visit> visits;
  for (const TailSchedule& tail : tails) {
    std::ranges::copy(tail.visits(), std::back_inserter(visits));
    add_expectation(tail.expectation(), *schedule.mutable_expectation());
    if (tail.is_unfinished()) {
      schedule.add_unfinished_tails(tail.tail());
    }
  }
  std::ranges::stable_sort(visits, {}, [](const Visit& it) { return it.at().date().seconds(); });
  schedule.mutable_visits()->Assign(visits.begin(), visits.end());
  if (const auto& deferral = calendar.deferral) {
    const auto tail = std::ranges::find(tails, deferral->tail(), &TailSchedule::tail);
    if (tail == tails.end() || tail->visits().empty()) {
      Field("scheduling.deferral.tail")
          .refuse(
              fmt::format("tail {} has no inspection on this calendar", quote(deferral->tail())),
              Code::kFailedPrecondition);
    }
    *schedule.mutable_deferral() = tail->defer(deferral->days());
  }
  schedule.set_icalendar(write_icalendar(*question.state, plan, schedule));
  return schedule;
}

}  // namespace fleettwin
