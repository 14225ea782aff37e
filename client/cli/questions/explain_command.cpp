#include "client/cli/command.h"
#include "client/cli/output/estimates.h"
#include "client/cli/questions/question_options.h"

namespace fleettwin::cli {
namespace {

using PointExplanation = v1::ControlPointExplanation;

Table life_table(const PointExplanation& point) {
  std::vector<Table::Heading> headings{text_column("remaining flights")};
  std::vector<std::string> own{"on its own evidence"};
  std::vector<std::string> coupled{"with the fleet's"};
  for (int i = 0; i < point.own_life_size(); ++i) {
    headings.emplace_back(percent(point.own_life(i).level()));
    own.push_back(for_people(point.own_life(i), Measure::kFlights));
    coupled.push_back(for_people(point.coupled_life(i), Measure::kFlights));
  }
  Table table(headings);
  table.add(own);
  table.add(coupled);
  return table;
}

std::string with_interval(const PointExplanation::Correlation& correlation) {
  return fmt::format("{:.2f} ({:.2f} to {:.2f})", correlation.mean(),
                     correlation.quantiles().begin()->value(),
                     correlation.quantiles().rbegin()->value());
}

void print_influences(const PointExplanation& point) {
  Table table({text_column("tail"), "after flight", "hours", text_column("date"),
               fmt::format("size ({})", point.damage().unit()), "5% life", "median life"});
  for (const PointExplanation::Influence& influence : point.influences()) {
    table.add({influence.tail(), std::to_string(influence.after_flight()), hours_of(influence.at()),
               date_of(influence.at()), finding_of(influence),
               fmt::format("{:+.1f}", influence.early_life_change()),
               fmt::format("{:+.1f}", influence.median_life_change())});
  }
  fmt::print(
      "\nFlights that each inspection adds, given all the others (the largest of {} tried):\n{}",
      point.inspections_tried(), table.aligned());
}

void print_point(const PointExplanation& point) {
  fmt::print("\nControl point {}", quote(point.control_point()));
  if (!point.error().empty()) {
    fmt::print(" has no answer: {}.\n", point.error());
    return;
  }
  fmt::print(": coupling {}{}, informed by {}.\n", name_of(point.method()),
             point.group().empty() ? "" : " in group " + quote(point.group()),
             count_of(point.informing_tails(), "other tail"));
  if (!point.own_life().empty()) {
    fmt::print("\n{}", life_table(point).aligned());
  }
  if (point.has_rho()) {
    fmt::print("\nCorrelation between tails: {} in parameters, {} in discrepancy.\n",
               with_interval(point.rho()), with_interval(point.discrepancy_rho()));
    fmt::print(
        "Chance that this tail is a rogue: {:.1f}%.\n",
        100 * (point.has_rogue_probability() ? point.rogue_probability() : point.rogue_share()));
  }
  if (!point.influences().empty()) {
    print_influences(point);
  }
}

// One row for each figure, so that a script needs no second table.
void add_rows(const std::string& tail, const PointExplanation& point, Table& table) {
  const auto add = [&](const std::string& quantity, const std::string& level, double value,
                       const std::string& inspected = "", const std::string& flight = "") {
    table.add({tail, point.control_point(), quantity, level, fmt::format("{:.8g}", value),
               inspected, flight});
  };
  for (int i = 0; i < point.own_life_size(); ++i) {
    const std::string level = fmt::format("{}", point.own_life(i).level());
    add("own_life", level, point.own_life(i).flights());
    add("coupled_life", level, point.coupled_life(i).flights());
  }
  if (point.has_rho()) {
    add("rho", "", point.rho().mean());
    add("discrepancy_rho", "", point.discrepancy_rho().mean());
    add("rogue_share", "", point.rogue_share());
  }
  if (point.has_rogue_probability()) {
    add("rogue_probability", "", point.rogue_probability());
  }
  for (const PointExplanation::Influence& influence : point.influences()) {
    const std::string flight = std::to_string(influence.after_flight());
    add("influence", "0.05", influence.early_life_change(), influence.tail(), flight);
    add("influence", "0.5", influence.median_life_change(), influence.tail(), flight);
  }
}

struct ExplainLife : Options {
  const std::string& tail = tail_option();
  LifeQuestion options{*this};
  const std::uint32_t& influences =
      optional<std::uint32_t>("--top", "How many inspections to list (5)");

  void run(const ConnectionOptions& connection) const {
    v1::ExplainLifeRequest request;
    request.set_name(tail_name(options.question.fleet, tail));
    *request.mutable_options() = options.to_proto(connection);
    request.set_influence_count(influences);
    const v1::Explanation explanation = connection.client().explain_life(request);

    if (options.question.format == Format::kTable) {
      fmt::print("Tail {} after flight {}, from facts 1 to {}.\n", quote(explanation.tail()),
                 explanation.flights_flown(), explanation.sequence());
      for (const PointExplanation& point : explanation.control_points()) {
        print_point(point);
      }
      fmt::print("{}", explain({explanation.flags().begin(), explanation.flags().end()}));
      return;
    }
    Table table({text_column("tail"), text_column("control_point"), text_column("quantity"),
                 "quantile", "value", text_column("inspected_tail"), "after_flight"});
    for (const PointExplanation& point : explanation.control_points()) {
      add_rows(explanation.tail(), point, table);
    }
    print(options.question.format, table, explanation);
  }
};

}  // namespace

void add_explain_command(CommandGroup root) {
  root.add<ExplainLife>("explain", "A tail's life with and without the fleet's evidence, and why",
                        {"explain A2 --fleet demo"});
}

}  // namespace fleettwin::cli
