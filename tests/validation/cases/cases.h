#pragma once

#include <cstddef>
#include <optional>

namespace fleettwin {

struct CaseOptions {
  /// Seeds or simulated fleets, in place of the case's own number.
  std::optional<std::size_t> runs;
  /// Leaves out the runs whose figures are printed but not judged.
  bool is_judged_only = false;
};

// Each prints its figures, and returns whether they meet what it claims.

namespace copula_specimens_case {
bool run(const CaseOptions& options);
}
namespace coupling_calibration_case {
bool run(const CaseOptions& options);
}
namespace subset_decay_case {
bool run(const CaseOptions& options);
}
namespace inspection_plan_case {
bool run(const CaseOptions& options);
}
namespace wing_case {
bool run(const CaseOptions& options);
}
namespace uh60_case {
bool run(const CaseOptions& options);
}
namespace cfrp_case {
bool run(const CaseOptions& options);
}
namespace delamination_case {
bool run(const CaseOptions& options);
}

}  // namespace fleettwin
