#include <algorithm>
#include <set>

#include "client/cli/command.h"
#include "client/cli/output/estimates.h"
#include "client/cli/questions/question_options.h"

namespace fleettwin::cli {
namespace {

void add_rows(const v1::Risk& risk, const std::string& point, const v1::RiskProfile& profile,
              const FlagList& flags, Table& table) {
  const auto add = [&](const std::string& flight, const v1::RiskAt& at) {
    std::vector<std::string> row{risk.tail(), point, flight};
    std::vector<std::string> errors;
    std::string bounds;
    for (const auto& [name, probability] :
         {std::pair("sfpof", at.sfpof()), std::pair("interval_pof", at.interval_pof()),
          std::pair("pcd", at.pcd()), std::pair("cumulative_pof", at.cumulative_pof())}) {
      row.push_back(value_of(probability));
      errors.push_back(error_of(probability));
      bounds +=
          probability.upper_bound() ? fmt::format("{}{}", bounds.empty() ? "" : " ", name) : "";
    }
    row.insert(row.end(), errors.begin(), errors.end());
    row.insert(row.end(),
               {bounds, profile.has_limit_flight() ? std::to_string(profile.limit_flight()) : "",
                names_of(flags), std::to_string(risk.sequence()), hours_of(at.at()),
                date_of(at.at()), hours_of(profile.last_safe()), date_of(profile.last_safe()),
                if_given(risk.has_due(), risk.due().flights()), hours_of(risk.due()),
                date_of(risk.due())});
    table.add(row);
  };
  for (const v1::RiskAt& at : profile.flights()) {
    add(std::to_string(at.flight()), at);
  }
  if (profile.flights().empty()) {
    add("", {});  // No tail goes unlisted.
  }
}

Table table_for_scripts(const v1::FleetRisk& fleet) {
  Table table({text_column("tail"),
               text_column("control_point"),
               "flight",
               "sfpof",
               "interval_pof",
               "pcd",
               "cumulative_pof",
               "sfpof_error",
               "interval_pof_error",
               "pcd_error",
               "cumulative_pof_error",
               text_column("upper_bounds"),
               "limit_flight",
               text_column("flags"),
               "sequence",
               "hours",
               text_column("date"),
               "limit_hours",
               text_column("limit_date"),
               "due_flights",
               "due_hours",
               text_column("due_date")});
  for (const v1::Risk& risk : fleet.tails()) {
    if (risk.control_points_size() == 1) {
      add_rows(risk, risk.control_points(0).control_point(), risk.profile(), risk.flags(), table);
      continue;
    }
    for (const v1::ControlPointRisk& point : risk.control_points()) {
      add_rows(risk, point.control_point(), point.profile(), point.flags(), table);
    }
    add_rows(risk, "*", risk.profile(), risk.flags(), table);
  }
  return table;
}

// A rule may set it well before the limit.
std::string due_of(const v1::Risk& risk) {
  if (!risk.has_due()) {
    return "";
  }
  return fmt::format("{} ({})",
                     risk.due().flights() == risk.now().flights() ? "now" : describe(risk.due()),
                     words_for(risk.due_reason()));
}

Table summary_table(const v1::FleetRisk& fleet, bool by_point) {
  Table table({text_column("tail"), text_column("control point"), "flown", "next flight", "horizon",
               "within it", "over the limit at", "hours by then", text_column("date"),
               text_column("inspect by"), text_column("flags")});
  for (const v1::Risk& risk : fleet.tails()) {
    const auto add = [&](const std::string& point, const v1::RiskProfile& profile,
                         const FlagList& flags) {
      const bool is_known = profile.has_next_flight();
      table.add({risk.tail(), point, std::to_string(risk.now().flights()),
                 is_known ? for_people(profile.next_flight()) : "unknown",
                 std::to_string(risk.horizon_flights()), for_people(profile.within_horizon()),
                 profile.has_limit_flight() ? std::to_string(profile.last_safe().flights() + 1)
                                            : std::string(is_known ? "not reached" : ""),
                 hours_of(profile.last_safe()), date_of(profile.last_safe()),
                 if_given(&profile == &risk.profile(), due_of(risk)), names_of(flags)});
    };
    const bool in_detail = by_point && risk.control_points_size() > 1;
    add(in_detail ? "(any)" : risk.governing_control_point(), risk.profile(), risk.flags());
    for (int i = 0; in_detail && i < risk.control_points_size(); ++i) {
      const v1::ControlPointRisk& point = risk.control_points(i);
      add(point.control_point(), point.profile(), point.flags());
    }
  }
  return table;
}

void print_flights(const v1::Risk& risk) {
  const auto& flights = risk.profile().flights();
  const bool inspects = std::ranges::any_of(flights, &v1::RiskAt::has_pcd);
  const bool has_past = risk.now().flights() > risk.flights_flown();
  Table table({"flight", "since new", "hours", text_column("date"), "on that flight",
               "since inspection", "from now", "crack found"});
  for (const v1::RiskAt& at : flights) {
    table.add({std::to_string(at.flight()), if_given(has_past, at.at().flights()),
               hours_of(at.at()), date_of(at.at()), for_people(at.sfpof()),
               inspects ? for_people(at.interval_pof()) : "", for_people(at.cumulative_pof()),
               for_people(at.pcd())});
  }
  fmt::print("\nTail {}{}\n{}", quote(risk.tail()),
             inspects ? ", if every crack that is found is repaired" : "", table.aligned());
}

void print_outcomes(const v1::Risk& risk, std::string_view unit) {
  const auto& flights = risk.profile().flights();
  if (const auto first = std::ranges::find_if(flights, &v1::RiskAt::has_pcd);
      first != flights.end() && risk.profile().has_last_safe() &&
      risk.profile().last_safe().flights() < first->at().flights()) {
    fmt::print(
        "\nThat is TOO LATE: the inspection is at {} flights since new, and the limit is passed "
        "after {}.\n",
        first->at().flights(), describe(risk.profile().last_safe()));
  }
  if (risk.has_if_nothing_found()) {
    fmt::print(
        "\nThose figures average over what is found. After the first inspection alone:\n"
        "  Nothing found ({}): {}.\n",
        for_people(risk.if_nothing_found().probability()), describe(risk.if_nothing_found()));
  }
  if (risk.has_if_found()) {
    fmt::print("  A crack found and repaired ({}): {}.\n",
               for_people(risk.if_found().probability()), describe(risk.if_found()));
  }
  if (risk.has_if_nothing_found() && !clears(risk.if_nothing_found())) {
    fmt::print("  {}\n", describe(risk.remedies(), unit));
  }
  if (risk.has_expectation()) {
    fmt::print("Up to the horizon: {}.\n", describe(risk.expectation()));
  }
}

void print_risks(const v1::FleetRisk& fleet, bool by_point, std::string_view unit) {
  fmt::print(
      "Probabilities of failure, ± their sampling error. The limit is {:g} a flight. From facts 1 "
      "to {}.\n\n{}",
      fleet.tails(0).limit(), fleet.sequence(), summary_table(fleet, by_point).aligned());
  if (fleet.has_next_flight() && fleet.tails_size() > 1) {
    fmt::print("\nAny tail: {} on its next flight, {} within its horizon.\n",
               for_people(fleet.next_flight()), for_people(fleet.within_horizon()));
  }
  std::set<int> flags;
  for (const v1::Risk& risk : fleet.tails()) {
    flags.insert(risk.flags().begin(), risk.flags().end());
    if (!risk.profile().flights().empty()) {
      print_flights(risk);
      print_outcomes(risk, unit);
    }
  }
  fmt::print("{}{}", explain(flags) + note_failures(fleet.tails()), note_new_tails(fleet.tails()));
}

struct ShowRisk : Options {
  const std::string& tail = optional("TAIL", "Only this tail");
  RiskQuestion options{*this};
  const std::vector<std::uint32_t>& inspect_after = optional<std::vector<std::uint32_t>>(
      "--inspect-at",
      "Assume inspections after these flights, and the repair of all that they find");
  const std::vector<double>& inspect_at_hours =
      optional<std::vector<double>>("--inspect-at-hours", "Or at these airframe hours");
  const Words& inspect_on = optional<Words>("--inspect-on", "Or on these dates");
  const std::uint32_t& inspect_every = optional<std::uint32_t>(
      "--inspect-every", "And then each time this many more are flown, up to the horizon");
  const std::vector<std::uint32_t>& flights =
      optional<std::vector<std::uint32_t>>("--at", "Report on these flights too");
  const std::uint32_t& steps = optional<std::uint32_t>(
      "--steps", "And on this many up to the horizon (10, unless flights are named)");

  v1::FleetRisk get_risks(const ConnectionOptions& connection) const {
    v1::RiskSchedule schedule;
    schedule.mutable_inspect_after()->Assign(inspect_after.begin(), inspect_after.end());
    schedule.mutable_inspect_at_hours()->Assign(inspect_at_hours.begin(), inspect_at_hours.end());
    for (const std::string& date : inspect_on) {
      *schedule.add_inspect_on() = parse_time(date, "--inspect-on");
    }
    schedule.set_inspect_every(inspect_every);
    schedule.mutable_flights()->Assign(flights.begin(), flights.end());
    const bool names_flights = schedule.ByteSizeLong() > 0;
    const bool is_summary = tail.empty() && options.question.format == Format::kTable;
    schedule.set_steps(steps > 0 || names_flights || is_summary ? steps : kDefaultSteps);
    schedule.set_with_outcomes(options.question.format != Format::kCsv);
    const auto filled = [&](auto request, const std::string& name) {
      request.set_name(name);
      *request.mutable_options() = options.to_proto(connection);
      *request.mutable_schedule() = schedule;
      return request;
    };
    if (tail.empty()) {
      return connection.client().get_fleet_risk(
          filled(v1::GetFleetRiskRequest(), fleet_name(options.question.fleet)));
    }
    v1::FleetRisk one;
    *one.add_tails() = connection.client().get_risk(
        filled(v1::GetRiskRequest(), tail_name(options.question.fleet, tail)));
    one.set_sequence(one.tails(0).sequence());
    return one;
  }

  void run(const ConnectionOptions& connection) const {
    const v1::FleetRisk fleet = get_risks(connection);
    if (!(inspect_after.empty() && flights.empty()) &&
        std::ranges::any_of(fleet.tails(), [](const v1::Risk& risk) {
          return risk.now().flights() > risk.flights_flown();
        })) {
      fmt::print(
          stderr,
          "note: --inspect-at and --at take the numbers of recorded flights, and not flights "
          "since new; for a used aircraft, give --inspect-at-hours or --inspect-on\n");
    }
    if (options.question.format != Format::kTable) {
      print(options.question.format, table_for_scripts(fleet), fleet);
    } else if (fleet.tails().empty()) {
      fmt::print("Fleet {} has no tail in service.\n", quote(options.question.fleet));
    } else {
      print_risks(fleet, !tail.empty(),
                  length_unit(connection.definition_of(options.question.fleet)));
    }
  }
};

}  // namespace

void add_risk_command(CommandGroup root) {
  root.add<ShowRisk>("risk", "Probabilities of failure of a tail or the fleet, under any schedule",
                     {"risk --fleet demo", "risk --fleet demo A1 --inspect-at 60,80 --format csv",
                      "risk --fleet demo A1 --spectrum client/examples/spectrum.csv --mix 3,1"});
}

}  // namespace fleettwin::cli
