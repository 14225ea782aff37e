#pragma once

// Each function is defined beside the commands that it adds.

#include "client/cli/options/command_line.h"

namespace fleettwin::cli {

void add_status_command(CommandGroup root);
void add_definition_commands(CommandGroup fleet);
void add_fleet_commands(CommandGroup fleet);
void add_tail_commands(CommandGroup root);
void add_watch_command(CommandGroup root);
void add_token_commands(CommandGroup root);
/// `import`, and the commands of each of fact_kinds().
void add_fact_commands(CommandGroup root);
void add_audit_command(CommandGroup root);
void add_export_command(CommandGroup root);
void add_rul_command(CommandGroup root);
void add_forecast_command(CommandGroup root);
void add_risk_command(CommandGroup root);
void add_plan_command(CommandGroup root);
void add_usage_command(CommandGroup root);
void add_report_command(CommandGroup root);
void add_twin_command(CommandGroup root);
void add_explain_command(CommandGroup root);
void add_backtest_command(CommandGroup root);
void add_sensitivity_command(CommandGroup root);
void add_surrogate_commands(CommandGroup root);
void add_count_command(CommandGroup root);
void add_completion_command(CommandGroup root);

/// Prints what the last of `words` could become, one a line. Names of fleets, tails and control
/// points come from the server, if it answers at once. Nothing is printed where a file belongs.
void print_candidates(const CLI::App& root, const std::vector<std::string>& words,
                      const ConnectionOptions& connection);

}  // namespace fleettwin::cli
