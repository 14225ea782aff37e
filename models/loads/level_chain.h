#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "models/probability/columns.h"

namespace fleettwin {

/// A Markov chain over levels of load, from a count of the transitions between them: the counting
/// matrix of Li et al. (2017).
///
/// The series is closed into a loop, so that the chain keeps its share of every level exactly.
class LevelChain {
 public:
  /// The series must not be empty or negative. Its range is cut into at most `levels` equal parts.
  LevelChain(std::span<const double> series, std::size_t levels);

  /// Of the levels that occur. Each is the cube root of its loads' mean cube, as growth goes.
  std::span<const double> loads() const { return loads_; }

  /// The level at a uniform variate: in the long run, or about 2^`doublings` steps after `from`.
  std::size_t any(double uniform) const { return pick(powers_.back()[0], uniform); }
  std::size_t after(std::size_t from, std::size_t doublings, double uniform) const {
    return pick(powers_[std::min(doublings, powers_.size() - 1)][from], uniform);
  }

 private:
  static std::size_t pick(std::span<const double> cumulative, double uniform);

  std::vector<double> loads_;
  /// For each power of two, a column of cumulative probabilities for each level. The last has the
  /// long-run shares in every column.
  std::vector<Columns> powers_;
};

}  // namespace fleettwin
