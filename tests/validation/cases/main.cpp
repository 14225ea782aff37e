#include <fmt/core.h>

#include <array>
#include <charconv>
#include <iostream>
#include <string_view>
#include <vector>

#include "tests/validation/cases/cases.h"

namespace fleettwin {
namespace {

struct Case {
  std::string_view name;
  bool (*run)(const CaseOptions&);
  std::string_view summary;
};

constexpr std::array kCases{
    Case{"copula-specimens", copula_specimens_case::run,
         "the copula paper's three hypothesised specimens"},
    Case{"coupling-calibration", coupling_calibration_case::run,
         "the bands of simulated fleets, with and without a rogue"},
    Case{"subset-decay", subset_decay_case::run,
         "the subset paper's decay example, and exact rare events"},
    Case{"inspection-plan", inspection_plan_case::run,
         "the planner against the best fixed schedule"},
    Case{"wing", wing_case::run, "the wing paper's findings, on simulated truths"},
    Case{"uh60", uh60_case::run,
         "the UH-60 plate's measured crack, with and without a simulated feature"},
    Case{"cfrp", cfrp_case::run, "the measured CFRP coupon"},
    Case{"delamination", delamination_case::run, "both Kalman filters through a simulated impact"},
};

int usage(std::ostream& output, int status) {
  output << "Usage: fleettwin-validate CASE [--runs N] [--judged-only]\n\n"
            "Reruns a case, prints its figures, and exits 1 if it misses. N is at least 2.\n"
            "--judged-only leaves out the runs that cannot make it miss.\n\n";
  for (const Case& each : kCases) {
    output << fmt::format("  {:22} {}\n", each.name, each.summary);
  }
  return status;
}

int run(std::vector<std::string_view> words) {
  if (words.size() == 1 && (words[0] == "--help" || words[0] == "-h")) {
    return usage(std::cout, 0);
  }
  CaseOptions options{.is_judged_only = std::erase(words, "--judged-only") > 0};
  if (words.size() == 3 && words[1] == "--runs") {
    const auto parsed = std::from_chars(words[2].begin(), words[2].end(), options.runs.emplace());
    if (parsed.ptr != words[2].end() || options.runs < 2) {
      return usage(std::cerr, 2);
    }
  } else if (words.size() != 1) {
    return usage(std::cerr, 2);
  }
  for (const Case& each : kCases) {
    if (each.name == words[0]) {
      const bool is_met = each.run(options);
      fmt::print("\n{}: {}\n", each.name, is_met ? "met" : "MISSED");
      return is_met ? 0 : 1;
    }
  }
  return usage(std::cerr, 2);
}

}  // namespace
}  // namespace fleettwin

int main(int argc, char** argv) {
  try {
    return fleettwin::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "fleettwin-validate: " << error.what() << '\n';
    return 2;
  }
}
