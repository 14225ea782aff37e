#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <iostream>
#include <map>
#include <vector>

#include "server/twin/state/allocator.h"
#include "server/twin/state/particle_cache.h"
#include "tests/bench/ratios.h"

namespace fleettwin {
namespace {

std::vector<Ratio>& ratios() {
  static std::vector<Ratio> all;
  return all;
}

class RatioReporter : public benchmark::ConsoleReporter {
 public:
  RatioReporter() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    ConsoleReporter::ReportRuns(runs);
    for (const Run& run : runs) {
      if (run.run_type == Run::RT_Iteration) {
        for (const auto& [name, value] : run.counters) {
          const bool is_rate = name == "items_per_second";
          figures_[run.run_name.function_name + (is_rate ? "" : ":" + name)] =
              is_rate ? 1 / value : value.value;
        }
      }
    }
  }

  /// Returns whether every ratio is within its bounds.
  bool print_ratios() const {
    bool all_met = true;
    fmt::print("\n");
    for (const auto& [title, numerator, denominator, at_least, at_most] : ratios()) {
      if (!figures_.contains(numerator) || !figures_.contains(denominator)) {
        continue;
      }
      const double ratio = figures_.at(numerator) / figures_.at(denominator);
      const bool is_met = ratio >= at_least.value_or(0) && ratio <= at_most.value_or(ratio);
      fmt::print("{:8.3g} times  {}{}{}{}\n", ratio, title,
                 at_least ? fmt::format(" (at least {})", *at_least) : "",
                 at_most ? fmt::format(" (at most {})", *at_most) : "", is_met ? "" : "  MISSED");
      all_met = all_met && is_met;
    }
    return all_met;
  }

 private:
  std::map<std::string, double> figures_;
};

}  // namespace

void report(Ratio ratio) {
  ratios().push_back(std::move(ratio));
}

}  // namespace fleettwin

int main(int argc, char** argv) {
  try {
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) {
      return 2;
    }
    fleettwin::growth_bench::report_ratios();
    fleettwin::wing_bench::report_ratios();
    fleettwin::kernel_bench::report_ratios();
    fleettwin::twin_bench::report_ratios();
    fleettwin::ingest_bench::report_ratios();
    fleettwin::cluster_bench::report_ratios();
    fleettwin::scale_bench::report_ratios();
    fleettwin::RatioReporter reporter;
    spdlog::set_level(spdlog::level::err);
    fleettwin::tune_allocator(2);
    // These take minutes, and the first gigabytes, so they run only if they are asked for.
    const std::string filter = benchmark::GetBenchmarkFilter();
    benchmark::RunSpecifiedBenchmarks(&reporter, filter.empty() ? "-scale|cluster" : filter);
    return reporter.print_ratios() ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
