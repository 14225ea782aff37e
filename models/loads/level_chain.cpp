#include "models/loads/level_chain.h"

#include <map>
#include <numeric>

#include "models/probability/eigen_view.h"

namespace fleettwin {

LevelChain::LevelChain(std::span<const double> series, std::size_t levels) {
  constexpr int kDoublings = 16;
  const auto [least, most] = std::ranges::minmax(series);
  const double scale = most > least ? static_cast<double>(levels) / (most - least) : 0;
  const auto part_of = [&, low = least](double load) {
    return std::min(static_cast<std::size_t>((load - low) * scale), levels - 1);
  };
  std::map<std::size_t, Eigen::Index> level_of;
  for (const double load : series) {
    level_of.try_emplace(part_of(load), std::ssize(level_of));
  }
  const Eigen::Index count = std::ssize(level_of);
  Eigen::MatrixXd transitions = Eigen::MatrixXd::Zero(count, count);
  Eigen::ArrayXd cubes = Eigen::ArrayXd::Zero(count);
  Eigen::Index from = level_of[part_of(series.back())];
  for (const double load : series) {
    const Eigen::Index to = level_of[part_of(load)];
    ++transitions(to, from);
    cubes[to] += load * load * load;
    from = to;
  }
  const Eigen::VectorXd visits = transitions.rowwise().sum();
  loads_ = to_vector((cubes / visits.array()).pow(1.0 / 3));
  transitions = transitions * visits.cwiseInverse().asDiagonal();
  const Eigen::MatrixXd one_step = transitions;
  Eigen::MatrixXd doubled = transitions;
  for (int doubling = 0; doubling <= kDoublings; ++doubling) {
    Columns& power = powers_.emplace_back(to_columns(
        doubling < kDoublings ? transitions : (visits / visits.sum()).replicate(1, count).eval()));
    for (std::size_t level = 0; level < power.columns(); ++level) {
      std::partial_sum(power[level].begin(), power[level].end(), power[level].begin());
    }
    // Longer steps may be one longer still, or a periodic chain would keep to one phase.
    doubled = (doubled * doubled).eval();
    transitions = (doubled + one_step * doubled) / 2;
  }
}

std::size_t LevelChain::pick(std::span<const double> cumulative, double uniform) {
  std::size_t level = 0;
  for (std::size_t left = cumulative.size(); left > 1; left -= left / 2) {
    level += cumulative[level + left / 2 - 1] < uniform ? left / 2 : 0;
  }
  return level;
}

}  // namespace fleettwin
