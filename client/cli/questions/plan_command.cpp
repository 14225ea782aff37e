#include <algorithm>
#include <set>

#include <ctime>
#include "client/cli/command.h"
#include "client/cli/output/estimates.h"
#include "client/cli/questions/question_options.h"
#include "client/cli/questions/schedule_options.h"

namespace fleettwin::cli {
namespace {

using Plan = v1::InspectionPlan;

std::string last_flight_of(const Plan::Due& due) {
  return due.has_last_safe_flight() ? std::to_string(due.last_safe_flight()) : "";
}

std::string flights_left_of(const Plan::Due& due) {
  return due.has_last_safe_flight() ? std::to_string(due.last_safe_flight() - due.flights_flown())
                                    : "";
}

std::string hours_left_of(const Plan::Due& due) {
  return due.due().has_hours() ? floored(due.due().hours() - due.now().hours() + 1e-6, 1) : "";
}

// Nothing unless its usual inspection cannot clear the tail.
std::string remedies_of(const Plan::Due& due, std::string_view unit) {
  const bool is_blocked =
      due.has_if_nothing_found() ? !clears(due.if_nothing_found()) : !due.remedies().empty();
  return is_blocked ? describe(due.remedies(), unit) : "";
}

void print_due_flights(const Plan& plan, std::string_view unit) {
  Table table({text_column("tail"), text_column("control point"), "flown", "hours", "inspect by",
               "flights left", "at hours", text_column("on"), text_column("set by"),
               "next flight's risk", "chance of a find there", text_column("flags")});
  std::string advice;
  for (const Plan::Due& due : plan.tails()) {
    const bool is_now = flights_left_of(due) == "0";
    std::string when = is_now ? "now" : if_given(due.has_due(), due.due().flights());
    if (when.empty()) {
      when = due.has_next_flight() ? "not due" : "unknown";
    }
    const std::string overdue = note_overdue(due, std::time(nullptr));
    table.add({due.tail(), due.control_point(), std::to_string(due.now().flights()),
               hours_of(due.now()), when, flights_left_of(due), hours_of(due.due()),
               is_now ? "now" : if_given(!overdue.empty(), "OVERDUE: ") + date_of(due.due()),
               words_for(due.reason()), for_people(due.next_flight()), for_people(due.pcd()),
               names_of(due.flags())});
    const std::string remedies = remedies_of(due, unit);
    advice += due.error().empty() ? "" : failure_line(due.tail(), due.error());
    advice += overdue.empty() ? "" : fmt::format("Tail {} is {}\n", quote(due.tail()), overdue);
    if (!due.open_cracks().empty()) {
      advice +=
          fmt::format("Tail {} has an OPEN CRACK at {}{}\n", quote(due.tail()),
                      fmt::join(due.open_cracks(), " and "),
                      remedies.empty() ? fmt::format(", due within {} of its remaining life.",
                                                     percent(plan.planning().open_crack_share()))
                                       : ". " + remedies);
    } else if (due.has_if_nothing_found()) {
      advice +=
          fmt::format("If nothing is found anywhere on tail {}, it is {}.{}{}\n", quote(due.tail()),
                      describe(due.if_nothing_found()), remedies.empty() ? "" : " ", remedies);
    }
  }
  fmt::print(
      "Each tail's next inspection, with a probability of failure below {:g} a flight. From facts "
      "1 "
      "to {}.\n\n{}{}{}",
      plan.limit(), plan.sequence(), table.aligned(), advice.empty() ? "" : "\n", advice);
}

void print_picks(const Plan& plan) {
  const bool is_for_risk = plan.goal() == v1::PlanInspectionsRequest::RISK;
  if (plan.picks().empty()) {
    fmt::print("\nNo inspection now would measurably {}.\n",
               is_for_risk ? "lower the risk" : "teach the fleet anything");
    return;
  }
  Table table({text_column("tail"), "as it is", "if inspected", "variance removed"});
  for (const Plan::Pick& pick : plan.picks()) {
    table.add({pick.tail(), for_people(pick.pof_without()), for_people(pick.pof_with()),
               is_for_risk ? "" : fmt::format("{:.2g}%", 100 * pick.variance_removed())});
  }
  fmt::print("\nInspect these now, to {}:\n{}",
             is_for_risk ? fmt::format("remove most risk of failure in the next {}",
                                       count_of(plan.horizon_flights(), "flight"))
                         : "narrow the other tails' lives most",
             table.aligned());
}

Table table_for_scripts(const Plan& plan, std::string_view unit) {
  Table table({text_column("tail"),
               text_column("control_point"),
               "flights_flown",
               "last_safe_flight",
               "flights_left",
               "next_sfpof",
               "next_sfpof_error",
               "pcd",
               "pcd_error",
               "pick",
               "pof_without",
               "pof_without_error",
               "pof_with",
               "pof_with_error",
               "variance_removed",
               text_column("flags"),
               "sequence",
               "due_hours",
               text_column("due_date"),
               "due_flights",
               "hours",
               "hours_left",
               text_column("reason"),
               text_column("remedy"),
               "taken_as_new"});
  for (const Plan::Due& due : plan.tails()) {
    const auto found = std::ranges::find(plan.picks(), due.tail(), &Plan::Pick::tail);
    const bool is_picked = found != plan.picks().end();
    const Plan::Pick& pick = is_picked ? *found : Plan::Pick::default_instance();
    table.add({due.tail(),
               due.control_point(),
               std::to_string(due.flights_flown()),
               last_flight_of(due),
               flights_left_of(due),
               value_of(due.next_flight()),
               error_of(due.next_flight()),
               value_of(due.pcd()),
               error_of(due.pcd()),
               is_picked ? std::to_string(found - plan.picks().begin() + 1) : "",
               value_of(pick.pof_without()),
               error_of(pick.pof_without()),
               value_of(pick.pof_with()),
               error_of(pick.pof_with()),
               pick.has_variance_removed() ? fmt::format("{:.4g}", pick.variance_removed()) : "",
               names_of(due.flags()),
               std::to_string(plan.sequence()),
               hours_of(due.due()),
               date_of(due.due()),
               if_given(due.has_due(), due.due().flights()),
               hours_of(due.now()),
               hours_left_of(due),
               words_for(due.reason()),
               remedies_of(due, unit),
               due.taken_as_new() ? "1" : "0"});
  }
  return table;
}

struct ShowPlan : Options {
  using Request = v1::PlanInspectionsRequest;

  RiskQuestion options{*this};
  const std::uint32_t& budget =
      optional<std::uint32_t>("--budget", "Pick this many tails to inspect now");
  const Request::Goal& goal = choice<Request::Goal>(
      "--goal",
      "Pick to remove most risk or to teach the fleet most; auto is risk if there is an "
      "inspection method",
      {{"auto", Request::GOAL_UNSPECIFIED},
       {"risk", Request::RISK},
       {"learning", Request::LEARNING}});
  PlanningOptions planning{*this};
  ScheduleOptions schedule{{*this, "The calendar"}};

  void run(const ConnectionOptions& connection) const {
    Request request;
    request.set_name(fleet_name(options.question.fleet));
    *request.mutable_options() = options.to_proto(connection);
    request.set_budget(budget);
    request.set_goal(goal);
    request.set_with_remedies(true);
    planning.fill(*request.mutable_options()->mutable_planning());
    const v1::FleetDefinition fleet = connection.definition_of(options.question.fleet);
    schedule.fill(fleet, options.spectrum.file_format.parsed(), request);
    const Plan plan = connection.client().plan_inspections(request);
    schedule.save(plan.schedule());
    if (options.question.format != Format::kTable) {
      print(options.question.format,
            schedule.is_shown ? visit_table(plan.schedule(), length_unit(fleet))
                              : table_for_scripts(plan, length_unit(fleet)),
            plan);
      return;
    }
    if (plan.tails().empty()) {
      fmt::print("Fleet {} has no tail in service. Add some with `fleettwin import tails`.\n",
                 quote(options.question.fleet));
      return;
    }
    print_due_flights(plan, length_unit(fleet));
    if (plan.has_schedule()) {
      print_schedule(plan.schedule(), length_unit(fleet));
    }
    if (budget > 0) {
      print_picks(plan);
    }
    std::set<int> flags;
    for (const Plan::Due& due : plan.tails()) {
      flags.insert(due.flags().begin(), due.flags().end());
    }
    fmt::print("{}{}", explain(flags), note_new_tails(plan.tails()));
  }
};

}  // namespace

void add_plan_command(CommandGroup root) {
  root.add<ShowPlan>(
      "plan", "What is due in flights, hours and dates, whom to inspect now, and a calendar",
      {"plan --fleet demo", "plan --fleet demo --limit 1e-6 --budget 2 --goal learning",
       "plan --fleet demo --schedule --months 1 --capacity 1"});
}

}  // namespace fleettwin::cli
