#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <span>

namespace fleettwin {

/// What screening needs of raw samples beyond their peaks and valleys. SampleStatistics in
/// loads.proto says what each field is.
struct SampleStatistics {
  std::uint64_t count = 0;
  std::uint64_t at_greatest = 0;
  std::uint64_t at_least = 0;
  std::uint64_t longest_flat_run = 0;
  float resolution = 0;
  float largest_step = 0;
  /// The mean square successive difference over the variance (von Neumann 1941).
  float von_neumann_ratio = 0;
  std::optional<std::uint64_t> lost;
};

/// Gathers the statistics of samples that arrive in pieces. They do not depend on the cuts.
class SampleAccumulator {
 public:
  /// `are_airborne` is false if the samples may include the ground.
  void push(std::span<const double> samples, bool are_airborne);
  SampleStatistics statistics() const;

 private:
  std::uint64_t count_ = 0;
  std::uint64_t at_greatest_ = 0;
  std::uint64_t at_least_ = 0;
  std::uint64_t run_ = 0;
  std::uint64_t longest_run_ = 0;
  double first_ = 0;
  double last_ = 0;
  double greatest_ = -HUGE_VAL;
  double least_ = HUGE_VAL;
  double smallest_step_ = HUGE_VAL;
  double largest_step_ = 0;
  /// Of the samples less the first, which keeps the variance accurate.
  double sum_ = 0;
  double squares_ = 0;
  double squared_steps_ = 0;
};

}  // namespace fleettwin
