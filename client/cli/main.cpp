#include <iostream>

#include "client/cli/option_sets.h"
#include "proto/error.h"

namespace fleettwin {
namespace {

void add_fleet_commands(Group fleet) {
  fleet
      .command("init", write_definition, "Write a commented definition to start from",
               {"fleet init --model wing --name trainers --units us"})
      .optional("FILE", &Arguments::file, "Where to write it (standard output)")
      .word("--model", &Arguments::model,
            {"crack", "wing", "feature_crack", "cfrp", "delamination"},
            "The damage model of its control point")
      .optional("--name", &Arguments::fleet, "The fleet's name (my-fleet)")
      .choice("--units", &Arguments::unit_system,
              {{"si", v1::FleetDefinition::SI}, {"us", v1::FleetDefinition::US}},
              "si is mm and MPa, and us is inches and ksi")
      .flag("--force", &Arguments::force, "Replace the file if it exists");
  fleet
      .command("check", check_definition,
               "Check a definition's keys and values. It needs no server",
               {"fleet check client/examples/fleet.toml"})
      .required("FILE", &Arguments::file, "The definition, in TOML")
      .with(text_options);
  fleet
      .command("apply", apply_fleet, "Create a fleet, or change its definition",
               {"fleet apply client/examples/fleet.toml"})
      .required("FILE", &Arguments::file, "The definition, in TOML")
      .with(dry_run_option)
      .with(text_options);
  fleet.command("get", show_fleet, "Show a fleet's definition", {"fleet get demo --format json"})
      .required("FLEET", &Arguments::fleet, "The fleet's name")
      .with(format_option);
  fleet.command("list", list_fleets, "List the fleets", {"fleet list"}).with(format_option);
  fleet.command("delete", delete_fleet, "Delete a fleet for good", {"fleet delete demo --force"})
      .required("FLEET", &Arguments::fleet, "The fleet's name")
      .flag("--force", &Arguments::force, "Delete its flights and inspections too");
}

void add_tail_commands(Group tail) {
  tail.command("add", add_tails, "Add tails to a fleet", {"tail add A7 A8 --fleet demo"})
      .required("TAIL", &Arguments::tails, "The tails' names")
      .with(fleet_option)
      .flag("--reinstate", &Arguments::reinstate, "Put retired tails back into service");
  tail.command("retire", retire_tail, "Take a tail out of service, and keep its evidence",
               {"tail retire A1 --fleet demo"})
      .with(tail_option)
      .with(fleet_option);
  tail.command("list", list_tails, "List the tails, and the flights that they lack",
               {"tail list --fleet demo"})
      .with(fleet_option)
      .with(format_option);
}

void add_import_commands(Group import) {
  import
      .command("loads", import_loads, "Import flights. A bad file changes nothing",
               {"import loads client/examples/loads.csv --fleet demo"})
      .required("FILE", &Arguments::file,
                "CSV or .xlsx: tail,flight,cycles,stress_range,stress_ratio or tail,flight,stress")
      .with(import_options);
  import
      .command("inspections", import_inspections, "Import inspections. A bad file changes nothing",
               {"import inspections client/examples/inspections.csv --fleet demo"})
      .required(
          "FILE", &Arguments::file,
          "CSV or .xlsx: tail,after_flight,crack_size,sd and perhaps control_point, method and "
          "finding (nothing or found)")
      .with(import_options)
      .choice("--empty-size", &Arguments::empty_size,
              {{"refuse", EmptySize::kRefuse},
               {"nothing", EmptySize::kNothingFound},
               {"found", EmptySize::kCrackFound},
               {"skip", EmptySize::kSkip}},
              "What a row with no size and no finding means");
  import
      .command("repairs", import_repairs,
               "Import repairs and replacements. A bad file changes nothing",
               {"import repairs client/examples/repairs.csv --fleet demo --dry-run"})
      .required("FILE", &Arguments::file,
                "CSV or .xlsx: tail,after_flight and perhaps control_point and kind (repair or "
                "replacement)")
      .with(import_options);
  import
      .command("readings", import_readings, "Import sensors' readings. A bad file changes nothing",
               {"import readings client/examples/cfrp/readings.csv --fleet coupon"})
      .required(
          "FILE", &Arguments::file,
          "CSV or .xlsx: tail,after_flight, perhaps control_point, and a column for each sensor")
      .with(import_options);
  import
      .command("facts", import_facts, "Make a fleet from an export",
               {"import facts demo.jsonl --fleet copy"})
      .required("FILE", &Arguments::file, "What `fleettwin export` wrote")
      .optional("--fleet", &Arguments::fleet, "The new fleet's name (that in the file)");
}

void add_inspection_commands(Group inspection) {
  inspection
      .command("record", record_inspection, "Record what an inspection found",
               {"inspection record A2 --fleet demo --after-flight 40 --crack-size 3.4 --sd 0.1",
                "inspection record A3 --fleet demo --after-flight 40 --finding nothing"})
      .with(finding_options);
  inspection
      .command("correct", correct_inspection, "Replace an inspection's finding",
               {"inspection correct A2 --fleet demo --after-flight 40 --crack-size 3.1 --sd 0.1"})
      .with(finding_options);
  inspection
      .command("withdraw", withdraw_inspection, "Undo an inspection",
               {"inspection withdraw A2 --fleet demo --after-flight 40"})
      .with(work_options);
  inspection.command("list", list_inspections, "List inspections", {"inspection list --fleet demo"})
      .with(list_options);
}

void add_repair_commands(Group repair) {
  repair
      .command("record", record_repair,
               "Record a repair or a replacement, which restarts the crack",
               {"repair record A4 --fleet demo --after-flight 40",
                "repair record A5 --fleet demo --after-flight 40 --kind replacement"})
      .with(work_options)
      .choice("--kind", &Arguments::repair_kind,
              {{"repair", v1::Repair::REPAIR}, {"replacement", v1::Repair::REPLACEMENT}},
              "A repair restarts from repair_size, and a replacement from initial_size")
      .flag("--correct", &Arguments::correct, "Replace a stored one that differs or was withdrawn");
  repair
      .command("withdraw", withdraw_repair, "Undo a repair",
               {"repair withdraw A4 --fleet demo --after-flight 40"})
      .with(work_options);
  repair.command("list", list_repairs, "List repairs", {"repair list --fleet demo"})
      .with(list_options);
}

void add_reading_commands(Group reading) {
  reading
      .command("withdraw", withdraw_reading, "Undo a reading",
               {"reading withdraw L1S19 --fleet coupon --after-flight 12"})
      .with(work_options);
  reading.command("list", list_readings, "List readings", {"reading list --fleet coupon"})
      .with(list_options);
}

void add_risk_commands(Group root) {
  using Goal = v1::PlanInspectionsRequest;
  root.command("risk", show_risk,
               "Probabilities of failure of a tail or the fleet, under any schedule",
               {"risk --fleet demo", "risk --fleet demo A1 --inspect-at 60,80 --format csv",
                "risk --fleet demo A1 --spectrum client/examples/spectrum.csv --mix 3,1"})
      .optional("TAIL", &Arguments::tail, "Only this tail")
      .with(risk_options)
      .optional("--inspect-at", &Arguments::inspect_after,
                "Assume inspections after these flights, and the repair of all that they find")
      .optional("--inspect-every", &Arguments::inspect_every,
                "And then each time this many more are flown, up to the horizon")
      .optional("--at", &Arguments::flights, "Report on these flights too")
      .optional("--steps", &Arguments::steps,
                "And on this many up to the horizon (10, unless flights are named)");
  root.command("plan", show_plan, "Each tail's latest safe inspection, and whom to inspect now",
               {"plan --fleet demo", "plan --fleet demo --limit 1e-6 --budget 2 --goal learning"})
      .with(risk_options)
      .optional("--budget", &Arguments::budget, "Pick this many tails to inspect now")
      .choice(
          "--goal", &Arguments::goal,
          {{"auto", Goal::GOAL_UNSPECIFIED}, {"risk", Goal::RISK}, {"learning", Goal::LEARNING}},
          "Pick to remove most risk or to teach the fleet most; auto is risk if there is an "
          "inspection method");
}

void add_surrogate_commands(Group surrogate) {
  surrogate
      .command("design", design_runs, "Print a design of experiments to run, as CSV",
               {"surrogate design client/examples/wing/ranges.csv --runs 160"})
      .required("FILE", &Arguments::file, "CSV or .xlsx: name,min,max for each input")
      .optional("--runs", &Arguments::samples, "How many (ten for each input)")
      .optional("--seed", &Arguments::seed, "Another gives another design (0)")
      .with(table_options);
  surrogate
      .command("fit", fit_surrogate, "Fit a Gaussian process to runs, and report its error",
               {"surrogate fit client/examples/wing/runs.csv"})
      .required("FILE", &Arguments::file,
                "CSV or .xlsx: a column for each input, and one for the response")
      .optional("--response", &Arguments::response, "The response's column (the last)")
      .optional("--ignore", &Arguments::ignored, "Columns that are neither, such as a run's number")
      .optional("--output", &Arguments::output, "Write the surrogate to this .toml file")
      .with(format_option)
      .with(table_options);
}

void add_admin_commands(Group root) {
  Group token = root.group("token", "Create, revoke and list tokens");
  token
      .command("create", create_token,
               "Print a new token's secret. After the first, every call needs a token",
               {"token create owner --role admin",
                "token create hangar-2 --role inspector --fleets demo"})
      .required("NAME", &Arguments::token_name, "What its facts are recorded under")
      .choice("--role", &Arguments::role,
              {{"viewer", v1::VIEWER},
               {"gateway", v1::GATEWAY},
               {"inspector", v1::INSPECTOR},
               {"admin", v1::ADMIN}},
              "What it may do")
      .optional("--fleets", &Arguments::fleets, "The only fleets that it may use (all)");
  token.command("revoke", revoke_token, "Revoke a token for good", {"token revoke hangar-2"})
      .required("NAME", &Arguments::token_name, "The token's name");
  token.command("list", list_tokens, "List the tokens", {"token list"}).with(format_option);

  using Fact = v1::Fact;
  root.command("audit", show_audit_trail, "Who sent which facts, and when",
               {"audit --fleet demo A1 --kind inspection --since 2026-01-01", "audit"})
      .optional("TAIL", &Arguments::tail, "Only this tail's")
      .optional("--fleet", &Arguments::fleet, "Without it: tokens, and fleets that were deleted")
      .choice("--kind", &Arguments::fact_kind,
              {{"any", Fact::KIND_UNSPECIFIED},
               {"definition", Fact::DEFINITION},
               {"tail", Fact::TAIL},
               {"flight", Fact::FLIGHT},
               {"inspection", Fact::INSPECTION},
               {"repair", Fact::REPAIR},
               {"reading", Fact::READING}},
              "Only facts of this kind")
      .optional("--by", &Arguments::token_name, "Only this token's")
      .optional("--since", &Arguments::since, "Only those stored at or after this time")
      .optional("--before", &Arguments::before, "Only those stored before this time")
      .with(format_option);
  root.command("export", export_facts, "Print all of a fleet's facts, for `import facts`",
               {"export --fleet demo"})
      .with(fleet_option);
}

void add_commands(Group root) {
  root.command("status", show_status, "Exit 0 if the server is ready",
               {"status", "status --retry 20"})
      .with(format_option);
  add_fleet_commands(
      root.group("fleet", "Write, check and apply definitions; list and delete fleets"));
  add_tail_commands(root.group("tail", "Add, retire and list tails"));
  add_import_commands(
      root.group("import", "Import loads, inspections, repairs, readings or an export"));
  add_inspection_commands(root.group("inspection", "Record, correct, withdraw and list findings"));
  add_repair_commands(root.group("repair", "Record, withdraw and list repairs and replacements"));
  add_reading_commands(root.group("reading", "Withdraw and list sensors' readings"));
  root.command("rul", show_remaining_life, "Remaining life of a tail, or of all by urgency",
               {"rul --fleet demo", "rul --fleet demo A1 --quantiles 0.05,0.5 --format csv",
                "rul --fleet demo --spectrum client/examples/spectrum.csv --in hours"})
      .optional("TAIL", &Arguments::tail, "Only this tail")
      .with(future_options)
      .choice("--in", &Arguments::measure,
              {{"flights", Measure::kFlights},
               {"cycles", Measure::kCycles},
               {"hours", Measure::kHours},
               {"date", Measure::kDate}},
              "What the table measures life in; csv and json give all four");
  add_risk_commands(root);
  root.command("forecast", show_forecast, "A tail's damage band over its coming flights",
               {"forecast A1 --fleet demo --steps 20"})
      .with(tail_option)
      .with(future_options)
      .optional("--steps", &Arguments::steps, "Steps from now to the end of life (10)");
  root.command("twin", show_twin, "A tail's crack sizes, parameters and history",
               {"twin A1 --fleet demo"})
      .with(tail_option)
      .with(answer_options);
  root.command("explain", explain_life,
               "A tail's life with and without the fleet's evidence, and why",
               {"explain A2 --fleet demo"})
      .with(tail_option)
      .with(future_options)
      .optional("--top", &Arguments::influences, "How many inspections to list (5)");
  root.command(
          "backtest", run_backtest, "Replay a fleet's history, and score each coupling method",
          {"backtest --fleet demo",
           "backtest --fleet demo --methods none,fleet --failures client/examples/failures.csv"})
      .with(backtest_options);
  root.command("sensitivity", show_sensitivity, "Which of a control point's priors matter",
               {"sensitivity --fleet demo", "sensitivity --fleet demo A1 --after-flights 50"})
      .with(sensitivity_options);
  root.command("watch", watch_fleet, "Print a line whenever a fleet's twins move, and each event",
               {"watch --fleet demo --format json"})
      .with(fleet_option)
      .choice("--format", &Arguments::format, {{"table", Format::kTable}, {"json", Format::kJson}},
              "json prints one object a line");
  add_admin_commands(root);
  add_surrogate_commands(
      root.group("surrogate", "Design and fit a stress surrogate. It needs no server"));
  root.command("count", count_cycles, "Rainflow-count a load history. It needs no server",
               {"count client/examples/history.txt --format csv"})
      .required("FILE", &Arguments::file, "One value a line, or - for standard input")
      .with(format_option)
      .with(table_options);
  root.command("completion", print_completion, "Print a script that completes commands in a shell",
               {"completion bash"})
      .word("SHELL", &Arguments::shell, {"bash", "zsh", "fish"},
            "In ~/.bashrc, put: source <(fleettwin completion bash)");
}

}  // namespace
}  // namespace fleettwin

int main(int argc, char** argv) {
  try {
    return fleettwin::run_command_line(argc, argv, fleettwin::add_commands);
  } catch (const fleettwin::Error& error) {
    // The path of a request's field would only distract from a missing name.
    const bool is_plain = error.code() == fleettwin::Code::kNotFound;
    std::cerr << "fleettwin: " << (is_plain ? error.reason() : error.what())
              << (error.code() == fleettwin::Code::kUnauthenticated ? " (see --token-file)" : "")
              << '\n';
  } catch (const std::exception& error) {
    std::cerr << "fleettwin: " << error.what() << '\n';
  }
  return 1;
}
