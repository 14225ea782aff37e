#include <google/protobuf/struct.pb.h>

#include <algorithm>
#include <cmath>

#include "client/cli/command.h"
#include "client/importers/surrogate_files.h"
#include "models/surrogate/design.h"
#include "models/surrogate/fit.h"

namespace fleettwin::cli {
namespace {

constexpr std::size_t kRunsPerInput = 10;

// Leave-one-out cross-validation: how well each run is predicted from the others.
struct LeaveOneOut {
  double rmse = 0;
  double largest = 0;
  std::size_t worst_run = 0;
  // The share of the response's variance that is explained.
  double q2 = 0;
  double covered = 0;

  explicit LeaveOneOut(const GaussianProcess& process) {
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

void print_fit(const Runs& runs, const GaussianProcess& process, const LeaveOneOut& errors) {
  Table inputs({text_column("input"), "least", "greatest", "length", "length in ranges"});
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
      errors.rmse, errors.q2, errors.largest, runs.lines[errors.worst_run], 100 * errors.covered);
  if (errors.q2 < 0.99) {
    fmt::print("That is a poor fit for a stress, which growth raises to a power. Add runs.\n");
  }
}

struct DesignRuns : Options {
  const Path& file = required<Path>("FILE", "CSV or .xlsx: name,min,max for each input");
  const std::uint32_t& given_runs =
      optional<std::uint32_t>("--runs", "How many (ten for each input)");
  const std::uint32_t& seed = optional<std::uint32_t>("--seed", "Another gives another design (0)");
  TableFormat file_format{*this};

  void run() const {
    const std::vector<InputRange> ranges = read_ranges_file(file, file_format.parsed());
    const std::size_t runs = given_runs > 0 ? given_runs : kRunsPerInput * ranges.size();
    if (runs < ranges.size() + 2 || runs > GaussianProcess::kMostRuns) {
      throw std::invalid_argument(fmt::format("--runs must be from {} to {}, not {}",
                                              ranges.size() + 2, GaussianProcess::kMostRuns, runs));
    }
    RandomStream random({seed}, 0, Purpose::kDesign);
    const Columns design = latin_hypercube(runs, ranges.size(), random);
    std::vector<Table::Heading> headings;
    for (const InputRange& range : ranges) {
      headings.emplace_back(range.name);
    }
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
};

struct FitSurrogate : Options {
  const Path& file =
      required<Path>("FILE", "CSV or .xlsx: a column for each input, and one for the response");
  const std::string& response = optional("--response", "The response's column (the last)");
  const Words& ignored =
      optional<Words>("--ignore", "Columns that are neither, such as a run's number");
  const Path& output = optional<Path>("--output", "Write the surrogate to this .toml file");
  const Format& format = format_option();
  TableFormat file_format{*this};

  void run() const {
    const Runs runs = read_runs_file(file, response, ignored, file_format.parsed());
    const GaussianProcess process = fit_gaussian_process(runs.inputs, runs.outputs);
    if (!output.empty()) {
      write_file(output, surrogate_toml(runs, process.settings()));
    }
    const LeaveOneOut errors(process);
    if (format == Format::kTable) {
      print_fit(runs, process, errors);
      fmt::print("{}\n",
                 output.empty() ? "Give --output to keep it." : "Wrote " + output.string() + ".");
      return;
    }
    std::vector<std::pair<std::string, double>> figures{
        {"runs", runs.outputs.size()},
        {"log_marginal_likelihood", process.log_marginal_likelihood()},
        {"loo_rmse", errors.rmse},
        {"loo_largest_error", errors.largest},
        {"loo_q2", errors.q2},
        {"loo_coverage", errors.covered},
        {"mean", process.settings().mean},
        {"sd", process.settings().sd},
        {"noise_sd", process.settings().noise_sd}};
    for (std::size_t i = 0; i < runs.names.size(); ++i) {
      figures.emplace_back("length." + runs.names[i], process.settings().lengths[i]);
    }
    Table table({text_column("figure"), "value"});
    google::protobuf::Struct json;
    for (const auto& [name, value] : figures) {
      table.add({name, fmt::format("{:.8g}", value)});
      (*json.mutable_fields())[name].set_number_value(value);
    }
    print(format, table, json);
  }
};

}  // namespace

void add_surrogate_commands(CommandGroup root) {
  const CommandGroup group =
      root.group("surrogate", "Design and fit a stress surrogate. It needs no server");
  group.add<DesignRuns>("design", "Print a design of experiments to run, as CSV",
                        {"surrogate design client/examples/wing/ranges.csv --runs 160"});
  group.add<FitSurrogate>("fit", "Fit a Gaussian process to runs, and report its error",
                          {"surrogate fit client/examples/wing/runs.csv"});
}

}  // namespace fleettwin::cli
