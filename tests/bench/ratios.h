#pragma once

#include <optional>
#include <string>

namespace fleettwin {

/// A figure that the benchmarks exist to show: one's time for an item over another's, from one run.
struct Ratio {
  std::string title;
  std::string numerator;
  std::string denominator;
  std::optional<double> at_least;
  std::optional<double> at_most;
};

/// Has a ratio printed after the benchmarks, if both of its own have run. The program exits 1 if
/// a ratio misses its bound. A name is a benchmark's, for its time for an item, or that and
/// ":counter".
void report(Ratio ratio);

// Each reports the ratios of one file of benchmarks.
namespace cluster_bench {
void report_ratios();
}
namespace growth_bench {
void report_ratios();
}
namespace ingest_bench {
void report_ratios();
}
namespace kernel_bench {
void report_ratios();
}
namespace scale_bench {
void report_ratios();
}
namespace twin_bench {
void report_ratios();
}
namespace wing_bench {
void report_ratios();
}

}  // namespace fleettwin
