#include "client/cli/command.h"
#include "client/cli/questions/question_options.h"

namespace fleettwin::cli {
namespace {

// An input whose total index is surely below this can be fixed.
constexpr double kNegligible = 0.01;

void print_indices(const v1::Sensitivity& answer, std::uint32_t flights) {
  Table table({text_column("input"), "first order", "95% interval", "total", "95% interval",
               text_column("advice")});
  const auto share = [](double value) {
    return fmt::format("{:.3f}", std::abs(value) < 5e-4 ? 0 : value);
  };
  const auto interval = [&](const v1::Sensitivity::Index& index) {
    return share(index.low()) + " to " + share(index.high());
  };
  for (const auto& input : answer.inputs()) {
    const bool can_fix = input.total().high() < kNegligible && input.name() != "noise";
    table.add({input.name(), share(input.first_order().value()), interval(input.first_order()),
               share(input.total().value()), interval(input.total()),
               can_fix ? "can be fixed" : ""});
  }
  fmt::print("Shares of the variance in a new part's log {} at {}, under the priors.\n\n{}{}",
             flights == 0 ? "life" : "damage after " + count_of(flights, "flight"),
             quote(answer.control_point()), table.aligned(),
             explain({answer.flags().begin(), answer.flags().end()}));
}

struct ShowSensitivity : Options {
  const std::string& tail = optional("TAIL", "Under this tail's usage, not the fleet's");
  const std::string& fleet = fleet_option();
  const Format& format = format_option();
  SpectrumOptions spectrum{*this};
  const std::string& control_point = optional("--control-point", "Needed if the fleet has several");
  const std::uint32_t& after_flights = optional<std::uint32_t>(
      "--after-flights", "Of the damage after so many flights, not of the life");
  const std::uint32_t& samples =
      optional<std::uint32_t>("--samples", "More narrow the intervals (16384; wings 1024)");

  void run(const ConnectionOptions& connection) const {
    v1::GetSensitivityRequest request;
    request.set_name(fleet_name(fleet));
    request.set_control_point(control_point);
    request.set_tail(tail);
    spectrum.fill(request, connection, fleet);
    request.set_after_flights(after_flights);
    request.set_samples(samples);
    const v1::Sensitivity answer = connection.client().get_sensitivity(request);
    if (format == Format::kTable) {
      print_indices(answer, after_flights);
      return;
    }
    Table table({text_column("control_point"), text_column("input"), "first_order",
                 "first_order_low", "first_order_high", "total", "total_low", "total_high"});
    for (const auto& input : answer.inputs()) {
      std::vector<std::string> row{answer.control_point(), input.name()};
      for (const auto& index : {input.first_order(), input.total()}) {
        row.insert(row.end(),
                   {rounded(index.value()), rounded(index.low()), rounded(index.high())});
      }
      table.add(row);
    }
    print(format, table, answer);
  }
};

}  // namespace

void add_sensitivity_command(CommandGroup root) {
  root.add<ShowSensitivity>(
      "sensitivity", "Which of a control point's priors matter",
      {"sensitivity --fleet demo", "sensitivity --fleet demo A1 --after-flights 50"});
}

}  // namespace fleettwin::cli
