#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <iostream>

#include "models/loads/rainflow.h"
#include "tests/support/law_trials.h"
#include "tests/support/process.h"

namespace fleettwin {
namespace {

// Coupon test sequences from easigrow (Commonwealth of Australia), as counted by the Python
// package rainflow.
TEST(Sequences, CountsMatchTheReference) {
  SKIP_WITHOUT_REFERENCE_DATA("sequences")
  for (const std::string name : {"closure-seq1", "rainflow-seq2", "rainflow-seq4"}) {
    const Outcome counted =
        run_cli({"count", reference_path("sequences/" + name + ".txt"), "--format", "csv"});
    EXPECT_EQ(rows_of(counted.out),
              rows_of(read_file(reference_path("sequences/" + name + ".counts.csv"))));
  }
}

// Each sequence is one flight, scaled to a peak of 150 MPa.
TEST(Sequences, EachLawMatchesACycleByCycleOracle) {
  SKIP_WITHOUT_REFERENCE_DATA("sequences")
  for (const std::string name : {"closure-seq1", "rainflow-seq2", "rainflow-seq4"}) {
    std::vector<double> stresses;
    std::ifstream values(reference_path("sequences/" + name + ".txt"));
    for (double value = 0; values >> value;) {
      stresses.push_back(value);
    }
    const double scale = 150 / std::ranges::max(stresses);
    std::ranges::transform(stresses, stresses.begin(),
                           [scale](double value) { return scale * value; });
    for (const auto& [law, options] : sampled_laws()) {
      const LawErrors errors = law_errors(options, {count_rainflow_by_peak(stresses)});
      std::cout << name << ' ' << law << ": life " << errors.life << ", growth " << errors.growth
                << '\n';
      EXPECT_LT(errors.life, 0.01) << name << ' ' << law;
      EXPECT_LT(errors.growth, 0.02) << name << ' ' << law;
    }
  }
}

}  // namespace
}  // namespace fleettwin
