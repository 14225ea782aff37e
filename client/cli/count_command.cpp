#include <fmt/core.h>

#include <cmath>
#include <map>

#include "client/cli/commands.h"
#include "client/importers/loads_file.h"
#include "models/loads/rainflow.h"

namespace fleettwin {
namespace {

// Rounds away the noise of subtraction, so that cycles which are equal on paper share a row.
double tidy(double value) {
  const double rounded = std::strtod(fmt::format("{:.12g}", value).c_str(), nullptr);
  return std::isfinite(rounded) ? rounded + 0.0 : value;
}

std::string decimal(double value) {
  const std::string text = fmt::format("{}", value);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

}  // namespace

void count_cycles(const Arguments& arguments) {
  RainflowCounter counter;
  read_history(arguments.file, arguments.file_options(),
               [&](double sample) { counter.push({&sample, 1}); });
  std::map<std::pair<double, double>, double> counts;
  for (const Cycle& cycle : counter.finish()) {
    counts[{tidy(cycle.range), tidy(cycle.mean)}] += cycle.count;
  }
  Table table({{"range"}, {"mean"}, {"count"}});
  v1::Cycles cycles;
  for (const auto& [cycle, count] : counts) {
    table.add({decimal(cycle.first), decimal(cycle.second), decimal(count)});
    cycles.add_ranges(cycle.first);
    cycles.add_means(cycle.second);
    cycles.add_counts(count);
  }
  print(arguments.format, table, cycles);
}

}  // namespace fleettwin
