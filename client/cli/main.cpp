#include "client/cli/commands.h"

namespace fleettwin::cli {
namespace {

// In the order of --help.
void add_commands(CommandGroup root) {
  add_status_command(root);
  const CommandGroup fleet =
      root.group("fleet", "Write, check and apply definitions; list and delete fleets");
  add_definition_commands(fleet);
  add_fleet_commands(fleet);
  add_tail_commands(root);
  add_fact_commands(root);
  add_rul_command(root);
  add_risk_command(root);
  add_plan_command(root);
  add_usage_command(root);
  add_report_command(root);
  add_forecast_command(root);
  add_twin_command(root);
  add_explain_command(root);
  add_backtest_command(root);
  add_sensitivity_command(root);
  add_watch_command(root);
  add_token_commands(root);
  add_audit_command(root);
  add_export_command(root);
  add_surrogate_commands(root);
  add_count_command(root);
  add_completion_command(root);
}

}  // namespace
}  // namespace fleettwin::cli

int main(int argc, char** argv) {
  return fleettwin::cli::run_command_line(argc, argv, fleettwin::cli::add_commands);
}
