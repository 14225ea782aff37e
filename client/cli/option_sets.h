#pragma once

#include "client/cli/command_line.h"

namespace fleettwin {

// Options that several commands share, for Options::with.
void fleet_option(Options& options);
void tail_option(Options& options);
void format_option(Options& options);
void dry_run_option(Options& options);
void text_options(Options& options);
void table_options(Options& options);
void import_options(Options& options);
void work_options(Options& options);
void finding_options(Options& options);
void list_options(Options& options);
void answer_options(Options& options);
void future_options(Options& options);
void risk_options(Options& options);
void sensitivity_options(Options& options);
void backtest_options(Options& options);

}  // namespace fleettwin
