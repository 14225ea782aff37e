#include "client/cli/command.h"
#include "client/importers/failures_file.h"

namespace fleettwin::cli {
namespace {

Table table_of(const v1::BacktestFleetResponse& response, bool is_for_people) {
  const auto number = [&](double value) {
    return fmt::format("{:.{}g}", value, is_for_people ? 3 : 8);
  };
  const auto share = [&](double value) {
    return is_for_people ? fmt::format("{:.0f}%", 100 * value) : number(value);
  };
  Table table({text_column("control_point"), text_column("target"), text_column("basis"),
               text_column("method"), "forecasts", "bias", "rmse", "crps", "covered", "optimistic",
               "alpha_lambda", "horizon"});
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

struct RunBacktest : Options {
  using Request = v1::BacktestFleetRequest;

  const std::string& fleet = fleet_option();
  const Format& format = format_option();
  const Words& methods =
      subset("--methods", "The coupling methods to compare (all)", {"none", "fleet", "pairwise"});
  const Request::Order& order = choice<Request::Order>(
      "--order", "What was known when; auto is date if flights have dates, else flight",
      {{"auto", Request::ORDER_UNSPECIFIED},
       {"flight", Request::FLIGHT},
       {"date", Request::DATE},
       {"journal", Request::JOURNAL}});
  const Path& failures_file = optional<Path>(
      "--failures", "A table of known lives: tail,failure_flight and perhaps control_point");
  const double& alpha = optional("--alpha", "Tolerance of the life scores (0.2)", 0.2);
  const double& life_share =
      optional("--lambda", "Share of the life at which alpha is judged (0.5)", 0.5);
  TableFormat file_format{*this};

  void run(const ConnectionOptions& connection) const {
    Request request;
    request.set_name(fleet_name(fleet));
    request.set_order(order);
    request.set_alpha(alpha);
    request.set_life_share(life_share);
    for (const v1::Coupling::Method method :
         {v1::Coupling::NONE, v1::Coupling::FLEET, v1::Coupling::PAIRWISE}) {
      if (std::ranges::count(methods, name_of(method)) > 0) {
        request.add_methods(method);
      }
    }
    Imported<Request::Failure> failures;
    if (!failures_file.empty()) {
      failures = read_failures_file(failures_file, file_format.parsed());
      request.mutable_failures()->Assign(failures.items.begin(), failures.items.end());
    }
    v1::BacktestFleetResponse response;
    try {
      response = connection.client().backtest_fleet(request);
    } catch (const Error& error) {
      if (const auto index = error.index_in("failures")) {
        throw FileError(failures_file, failures.lines.at(*index), reason_of(error));
      }
      throw;
    }

    const bool is_for_people = format == Format::kTable;
    if (is_for_people) {
      fmt::print("Fleet {} replayed in {} order, from facts 1 to {}.\n\n", quote(fleet),
                 lower_case(Request::Order_Name(response.order())), response.sequence());
    }
    print(format, table_of(response, is_for_people), response);
    if (is_for_people) {
      print_legend(response);
    }
  }

  void print_legend(const v1::BacktestFleetResponse& response) const {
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
    if (!failures_file.empty()) {
      fmt::print(
          "life: remaining flights, forecast at each tenth of a known life.\n"
          "alpha_lambda: forecasts at {} of the life that were within {} of what was left.\n"
          "horizon: flights before failure from which the error stayed within {} of the life.\n",
          percent(life_share), percent(alpha), percent(alpha));
    }
    if (response.skipped_inspections() > 0) {
      fmt::print("Not forecast, for lack of loads: {}.\n",
                 count_of(response.skipped_inspections(), "inspection"));
    }
  }
};

}  // namespace

void add_backtest_command(CommandGroup root) {
  root.add<RunBacktest>(
      "backtest", "Replay a fleet's history, and score each coupling method",
      {"backtest --fleet demo",
       "backtest --fleet demo --methods none,fleet --failures client/examples/failures.csv"});
}

}  // namespace fleettwin::cli
