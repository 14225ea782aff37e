#include <cmath>
#include <map>

#include "client/cli/command.h"
#include "client/importers/loads/loads_file.h"
#include "models/loads/rainflow.h"

namespace fleettwin::cli {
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

struct CountCycles : Options {
  const Path& file = required<Path>("FILE", "One value a line, or - for standard input");
  const Format& format = format_option();
  TableFormat file_format{*this};

  void run() const {
    RainflowCounter counter;
    read_history(file, file_format.parsed(), [&](double sample) { counter.push({&sample, 1}); });
    std::map<std::pair<double, double>, double> counts;
    for (const Cycle& cycle : counter.finish()) {
      counts[{tidy(cycle.range), tidy(cycle.mean)}] += cycle.count;
    }
    Table table({"range", "mean", "count"});
    v1::Cycles cycles;
    for (const auto& [cycle, count] : counts) {
      table.add({decimal(cycle.first), decimal(cycle.second), decimal(count)});
      cycles.add_ranges(cycle.first);
      cycles.add_means(cycle.second);
      cycles.add_counts(count);
    }
    print(format, table, cycles);
  }
};

}  // namespace

void add_count_command(CommandGroup root) {
  root.add<CountCycles>("count", "Rainflow-count a load history. It needs no server",
                        {"count client/examples/history.txt --format csv"});
}

}  // namespace fleettwin::cli
