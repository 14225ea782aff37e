#include "client/cli/questions/schedule_options.h"

#include <fmt/format.h>

#include "client/cli/options/time_options.h"
#include "client/cli/output/estimates.h"
#include "client/cli/output/wording.h"
#include "client/importers/checks_file.h"

namespace fleettwin::cli {
namespace {

using Visit = v1::Schedule::Visit;

bool is_late(const Visit& visit) {
  return visit.due().date().seconds() < visit.at().date().seconds();
}

std::string notes_of(const Visit& visit) {
  std::vector<std::string> notes{if_given(is_late(visit), "grounded until then"),
                                 if_given(visit.repairs_open_crack(), "repair the open crack"),
                                 if_given(visit.cannot_clear(), "cannot clear it")};
  std::erase(notes, "");
  return fmt::format("{}", fmt::join(notes, "; "));
}

void print_deferral(const v1::Schedule::DeferralEffect& effect) {
  Table table({text_column("first inspection"), "flights", "hours", text_column("date"),
               "risk on its last flight", "expected repairs", "chance of a failure",
               "expected cost"});
  const auto add = [&](const char* name, const v1::Moment& at, const v1::Probability& sfpof,
                       const v1::Expectation& expected) {
    table.add({name, std::to_string(at.flights()), hours_of(at), date_of(at), for_people(sfpof),
               fmt::format("{:.3f}", expected.repairs()),
               fmt::format("{:.1e}", expected.failures()),
               expected.has_cost() ? fmt::format("{:.0f}", expected.cost()) : ""});
  };
  add("as scheduled", effect.scheduled_at(), effect.scheduled_sfpof(), effect.scheduled());
  add("deferred", effect.deferred_to(), effect.deferred_sfpof(), effect.deferred());
  fmt::print("\nDeferring tail {}\n{}{}\n", quote(effect.tail()), table.aligned(),
             effect.is_overdue() ? "It would be overdue, whatever that costs or saves."
                                 : "It would still be in time.");
}

}  // namespace

void ScheduleOptions::fill(const v1::FleetDefinition& fleet, const FileOptions& format,
                           v1::PlanInspectionsRequest& request) const {
  constexpr std::uint32_t kUsualDeferral = 30;
  v1::Scheduling scheduling;
  v1::Planning planning;
  if (!start.empty()) {
    *scheduling.mutable_start_date() = parse_time(start, "--from");
  }
  scheduling.set_months(months);
  if (!checks.empty()) {
    const auto booked = read_checks_file(checks, fleet, format).all().items;
    scheduling.mutable_booked_checks()->Assign(booked.begin(), booked.end());
  }
  if (!deferred.empty() || deferred_days > 0) {
    scheduling.mutable_deferral()->set_tail(deferred);
    scheduling.mutable_deferral()->set_days(deferred_days > 0 ? deferred_days : kUsualDeferral);
  }
  if (check_hours) {
    planning.add_checks()->set_name(fmt::format("{}-hour check", *check_hours));
    planning.mutable_checks()->rbegin()->set_every_hours(*check_hours);
  }
  if (check_months) {
    planning.add_checks()->set_name(fmt::format("{}-month check", *check_months));
    planning.mutable_checks()->rbegin()->set_every_months(*check_months);
  }
  if (capacity) {
    planning.mutable_hangar()->set_capacity(*capacity);
  }
  if (days) {
    planning.mutable_hangar()->set_days(*days);
  }
  if (is_shown || !icalendar.empty() || scheduling.ByteSizeLong() + planning.ByteSizeLong() > 0) {
    *request.mutable_scheduling() = scheduling;
    request.mutable_options()->mutable_planning()->MergeFrom(planning);
  }
}

void ScheduleOptions::save(const v1::Schedule& schedule) const {
  if (!icalendar.empty()) {
    write_file(icalendar, schedule.icalendar());
  }
}

Table visit_table(const v1::Schedule& schedule, std::string_view unit) {
  Table table({text_column("tail"), text_column("date"), "hours", "flights", text_column("check"),
               text_column("due_date"), "due_hours", "due_flights", text_column("reason"),
               "grounded_days", "pcd", text_column("notes"), text_column("remedy")});
  for (const Visit& visit : schedule.visits()) {
    table.add({visit.tail(), date_of(visit.at()), hours_of(visit.at()),
               std::to_string(visit.at().flights()), visit.check(), date_of(visit.due()),
               hours_of(visit.due()), std::to_string(visit.due().flights()),
               words_for(visit.reason()), std::to_string(visit.grounded_days()),
               value_of(visit.pcd()), notes_of(visit),
               visit.cannot_clear() ? describe(visit.remedies(), unit) : ""});
  }
  for (const std::string& tail : schedule.unscheduled_tails()) {
    table.add({tail, "", "", "", "", "", "", "", "", "", "",
               "unknown: it has no answer or no dates", ""});
  }
  return table;
}

void print_schedule(const v1::Schedule& schedule, std::string_view unit) {
  Table table({text_column("date"), text_column("tail"), "hours", text_column("with"),
               text_column("due on"), "due at hours", text_column("set by"), "chance of a repair",
               text_column("notes")});
  std::string advice;
  for (const Visit& visit : schedule.visits()) {
    table.add({date_of(visit.at()), visit.tail(), hours_of(visit.at()),
               visit.check().empty() ? "a visit of its own" : visit.check(), date_of(visit.due()),
               hours_of(visit.due()), words_for(visit.reason()), for_people(visit.pcd()),
               notes_of(visit)});
    if (visit.cannot_clear()) {
      advice += fmt::format("Tail {} on {}: {}\n", quote(visit.tail()), date_of(visit.at()),
                            describe(visit.remedies(), unit));
    }
  }
  fmt::print(
      "\nThe calendar from {} to {}. Each visit is planned as if those before it found "
      "nothing.\n\n{}{}",
      date_text(schedule.start_date().seconds()), date_text(schedule.end_date().seconds()),
      schedule.visits().empty() ? "It has no visit.\n" : table.aligned(), advice);
  if (schedule.has_expectation()) {
    fmt::print("In all: {}.\n", describe(schedule.expectation()));
  }
  if (!schedule.unfinished_tails().empty()) {
    fmt::print("Not planned beyond their last visit: {}.\n",
               fmt::join(schedule.unfinished_tails(), ", "));
  }
  if (!schedule.unscheduled_tails().empty()) {
    fmt::print("Left off, for lack of an answer or of dates (see --hours-per-year): {}.\n",
               fmt::join(schedule.unscheduled_tails(), ", "));
  }
  if (schedule.has_deferral()) {
    print_deferral(schedule.deferral());
  }
}

}  // namespace fleettwin::cli
