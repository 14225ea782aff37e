#include <fmt/core.h>
#include <google/protobuf/struct.pb.h>

#include <algorithm>
#include <cmath>

#include "client/cli/commands.h"
#include "client/cli/wording.h"
#include "client/importers/surrogate_files.h"
#include "models/surrogate/design.h"
#include "models/surrogate/fit.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

constexpr std::size_t kRunsPerInput = 10;

// How well each run is predicted from the others.
struct LeftOut {
  double rmse = 0;
  double largest = 0;
  std::size_t worst_run = 0;
  // The share of the response's variance that is explained.
  double q2 = 0;
  double covered = 0;

  explicit LeftOut(const GaussianProcess& process) {
    const auto [means, variances] = process.leave_one_out();
    const auto count = static_cast<double>(means.size());
    double mean = 0;
    for (std::size_t run = 0; run < means.size(); ++run) {
      const double error = std::abs(means[run] - process.outputs()[run]);
      rmse += error * error / count;
      covered += error < 1.96 * std::sqrt(variances[run]) ? 1 / count : 0;
      worst_run = error > largest ? run : worst_run;
      largest = std::max(largest, error);
      mean += process.outputs()[run] / count;
    }
    double variance = 0;
    for (const double output : process.outputs()) {
      variance += (output - mean) * (output - mean) / count;
    }
    q2 = 1 - rmse / variance;
    rmse = std::sqrt(rmse);
  }
};

void print_for_people(const Runs& runs, const GaussianProcess& process, const LeftOut& left_out) {
  Table inputs({text_column("input"), {"least"}, {"greatest"}, {"length"}, {"length in ranges"}});
  for (std::size_t i = 0; i < runs.names.size(); ++i) {
    const auto [least, most] = std::ranges::minmax(runs.inputs[i]);
    const double length = process.settings().lengths[i];
    inputs.add({runs.names[i], rounded(least), rounded(most), rounded(length),
                fmt::format("{:.1f}", length / (most - least))});
  }
  fmt::print("Fitted {} to {}. The longer an input's length, the less it matters.\n\n{}\n",
             quote(runs.response), count_of(runs.outputs.size(), "run"), inputs.aligned());
  fmt::print(
      "Leaving out each run in turn: RMSE {:.3g}, Q2 {:.6f}, largest error {:.3g} on line {}.\n"
      "The 95% band holds {:.0f}% of them.\n",
      left_out.rmse, left_out.q2, left_out.largest, runs.lines[left_out.worst_run],
      100 * left_out.covered);
  if (left_out.q2 < 0.99) {
    fmt::print("That is a poor fit for a stress, which growth raises to a power. Add runs.\n");
  }
}

}  // namespace

void design_runs(const Arguments& arguments) {
  const std::vector<InputRange> ranges = read_ranges_file(arguments.file, arguments.file_options());
  const std::size_t runs =
      arguments.samples > 0 ? arguments.samples : kRunsPerInput * ranges.size();
  if (runs < ranges.size() + 2 || runs > GaussianProcess::kMostRuns) {
    throw std::invalid_argument(fmt::format("--runs must be from {} to {}, not {}",
                                            ranges.size() + 2, GaussianProcess::kMostRuns, runs));
  }
  RandomStream random({arguments.seed}, 0, Purpose::kDesign);
  const Columns design = latin_hypercube(runs, ranges.size(), random);
  std::vector<Table::Heading> headings(ranges.size());
  std::ranges::transform(ranges, headings.begin(),
                         [](const InputRange& range) { return Table::Heading{range.name}; });
  Table table(headings);
  for (std::size_t run = 0; run < runs; ++run) {
    std::vector<std::string> row;
    for (const auto& [name, min, max] : ranges) {
      // Enough digits for a thousandth of the range.
      const double digits = 4 + std::log10(std::max(std::abs(min), std::abs(max)) / (max - min));
      row.push_back(fmt::format("{:.{}g}", std::lerp(min, max, design[row.size()][run]),
                                static_cast<int>(std::ceil(digits))));
    }
    table.add(row);
  }
  fmt::print("{}", table.csv());
}

void fit_surrogate(const Arguments& arguments) {
  const Runs runs = read_runs_file(arguments.file, arguments.response, arguments.ignored,
                                   arguments.file_options());
  const GaussianProcess process = fit_gaussian_process(runs.inputs, runs.outputs);
  if (!arguments.output.empty()) {
    write_file(arguments.output, surrogate_toml(runs, process.settings()));
  }
  const LeftOut left_out(process);
  if (arguments.format == Format::kTable) {
    print_for_people(runs, process, left_out);
    fmt::print("{}\n", arguments.output.empty() ? "Give --output to keep it."
                                                : "Wrote " + arguments.output.string() + ".");
    return;
  }
  std::vector<std::pair<std::string, double>> figures{
      {"runs", runs.outputs.size()},
      {"log_marginal_likelihood", process.log_marginal_likelihood()},
      {"loo_rmse", left_out.rmse},
      {"loo_largest_error", left_out.largest},
      {"loo_q2", left_out.q2},
      {"loo_coverage", left_out.covered},
      {"mean", process.settings().mean},
      {"sd", process.settings().sd},
      {"noise_sd", process.settings().noise_sd}};
  for (std::size_t i = 0; i < runs.names.size(); ++i) {
    figures.emplace_back("length." + runs.names[i], process.settings().lengths[i]);
  }
  Table table({text_column("figure"), {"value"}});
  google::protobuf::Struct json;
  for (const auto& [name, value] : figures) {
    table.add({name, fmt::format("{:.8g}", value)});
    (*json.mutable_fields())[name].set_number_value(value);
  }
  print(arguments.format, table, json);
}

}  // namespace fleettwin
