#include <fmt/core.h>

#include "client/cli/commands.h"
#include "client/cli/file_notes.h"
#include "client/cli/wording.h"
#include "client/importers/failures_file.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

using Request = v1::BacktestFleetRequest;

Table table_of(const v1::BacktestFleetResponse& response, bool is_for_people) {
  const auto number = [&](double value) {
    return fmt::format("{:.{}g}", value, is_for_people ? 3 : 8);
  };
  const auto share = [&](double value) {
    return is_for_people ? fmt::format("{:.0f}%", 100 * value) : number(value);
  };
  Table table({text_column("control_point"),
               text_column("target"),
               text_column("basis"),
               text_column("method"),
               {"forecasts"},
               {"bias"},
               {"rmse"},
               {"crps"},
               {"covered"},
               {"optimistic"},
               {"alpha_lambda"},
               {"horizon"}});
  for (const v1::BacktestScore& score : response.scores()) {
    table.add({score.control_point(), lower_case(v1::BacktestScore::Target_Name(score.target())),
               score.inspected() ? "inspected" : "uninspected", name_of(score.method()),
               std::to_string(score.forecasts()), number(score.bias()), number(score.rmse()),
               number(score.crps()), share(score.covered()), share(score.optimistic()),
               score.has_alpha_lambda() ? share(score.alpha_lambda()) : "",
               score.has_prognostic_horizon() ? number(score.prognostic_horizon()) : ""});
  }
  return table;
}

void print_legend(const Arguments& arguments, const v1::BacktestFleetResponse& response) {
  fmt::print(
      "\ncrack_size: each measured size, forecast from the evidence before it. On the\n"
      "  uninspected basis, the tail's own inspections are withheld.\n"
      "crps: the error of the whole forecast. Lower is better.\n"
      "covered: outcomes in the 90% band. optimistic: outcomes worse than it, ideally 5%.\n");
  if (std::ranges::count(response.scores(), v1::BacktestScore::DETECTION,
                         &v1::BacktestScore::target) > 0) {
    fmt::print(
        "detection: whether a crack was reported, as 1 or 0. Its crps is the Brier score.\n");
  }
  if (!arguments.file.empty()) {
    fmt::print(
        "life: remaining flights, forecast at each tenth of a known life.\n"
        "alpha_lambda: forecasts at {} of the life that were within {} of what was left.\n"
        "horizon: flights before failure from which the error stayed within {} of the life.\n",
        percent(arguments.life_share), percent(arguments.alpha), percent(arguments.alpha));
  }
  if (response.skipped_inspections() > 0) {
    fmt::print("Not forecast, for lack of loads: {}.\n",
               count_of(response.skipped_inspections(), "inspection"));
  }
}

}  // namespace

void run_backtest(const Arguments& arguments) {
  Request request;
  request.set_name(fleet_name(arguments.fleet));
  request.set_order(arguments.order);
  request.set_alpha(arguments.alpha);
  request.set_life_share(arguments.life_share);
  for (const v1::Coupling::Method method :
       {v1::Coupling::NONE, v1::Coupling::FLEET, v1::Coupling::PAIRWISE}) {
    if (std::ranges::count(arguments.methods, name_of(method)) > 0) {
      request.add_methods(method);
    }
  }
  Imported<Request::Failure> failures;
  if (!arguments.file.empty()) {
    failures = read_failures_file(arguments.file, arguments.file_options());
    request.mutable_failures()->Assign(failures.items.begin(), failures.items.end());
  }
  v1::BacktestFleetResponse response;
  try {
    response = arguments.client().backtest_fleet(request);
  } catch (const Error& error) {
    if (const auto index = error.index_in("failures")) {
      throw FileError(arguments.file, failures.lines.at(*index), reason_of(error));
    }
    throw;
  }

  const bool is_for_people = arguments.format == Format::kTable;
  if (is_for_people) {
    fmt::print("Fleet {} replayed in {} order, from facts 1 to {}.\n\n", quote(arguments.fleet),
               lower_case(Request::Order_Name(response.order())), response.sequence());
  }
  print(arguments.format, table_of(response, is_for_people), response);
  if (is_for_people) {
    print_legend(arguments, response);
  }
}

}  // namespace fleettwin
