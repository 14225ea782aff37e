#include <algorithm>
#include <set>

#include "client/cli/command.h"
#include "client/cli/output/estimates.h"
#include "client/cli/questions/question_options.h"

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

void print_due_flights(const Plan& plan) {
  Table table({text_column("tail"), text_column("control point"), "flown", "inspect by",
               "flights left", "next flight's risk", "chance of a find there",
               text_column("flags")});
  for (const Plan::Due& due : plan.tails()) {
    std::string when = flights_left_of(due) == "0" ? "now" : last_flight_of(due);
    if (when.empty()) {
      when = due.has_next_flight() ? "not due" : "unknown";
    }
    table.add({due.tail(), due.control_point(), std::to_string(due.flights_flown()), when,
               flights_left_of(due), for_people(due.next_flight()), for_people(due.pcd()),
               names_of(due.flags())});
  }
  fmt::print(
      "Each tail's last flight with a probability of failure below {:g}. From facts 1 to {}.\n\n{}",
      plan.limit(), plan.sequence(), table.aligned());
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

Table table_for_scripts(const Plan& plan) {
  Table table({text_column("tail"), text_column("control_point"), "flights_flown",
               "last_safe_flight", "flights_left", "next_sfpof", "next_sfpof_error", "pcd",
               "pcd_error", "pick", "pof_without", "pof_without_error", "pof_with",
               "pof_with_error", "variance_removed", text_column("flags"), "sequence"});
  for (const Plan::Due& due : plan.tails()) {
    const auto found = std::ranges::find(plan.picks(), due.tail(), &Plan::Pick::tail);
    const bool is_picked = found != plan.picks().end();
    const Plan::Pick& pick = is_picked ? *found : Plan::Pick::default_instance();
    table.add({due.tail(), due.control_point(), std::to_string(due.flights_flown()),
               last_flight_of(due), flights_left_of(due), value_of(due.next_flight()),
               error_of(due.next_flight()), value_of(due.pcd()), error_of(due.pcd()),
               is_picked ? std::to_string(found - plan.picks().begin() + 1) : "",
               value_of(pick.pof_without()), error_of(pick.pof_without()),
               value_of(pick.pof_with()), error_of(pick.pof_with()),
               pick.has_variance_removed() ? fmt::format("{:.4g}", pick.variance_removed()) : "",
               names_of(due.flags()), std::to_string(plan.sequence())});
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

  void run(const ConnectionOptions& connection) const {
    Request request;
    request.set_name(fleet_name(options.question.fleet));
    *request.mutable_options() = options.to_proto(connection);
    request.set_budget(budget);
    request.set_goal(goal);
    const Plan plan = connection.client().plan_inspections(request);
    if (options.question.format != Format::kTable) {
      print(options.question.format, table_for_scripts(plan), plan);
      return;
    }
    print_due_flights(plan);
    if (budget > 0) {
      print_picks(plan);
    }
    std::set<int> flags;
    for (const Plan::Due& due : plan.tails()) {
      flags.insert(due.flags().begin(), due.flags().end());
    }
    fmt::print("{}", explain(flags));
  }
};

}  // namespace

void add_plan_command(CommandGroup root) {
  root.add<ShowPlan>(
      "plan", "Each tail's latest safe inspection, and whom to inspect now",
      {"plan --fleet demo", "plan --fleet demo --limit 1e-6 --budget 2 --goal learning"});
}

}  // namespace fleettwin::cli
