#include "models/risk/line_sampling.h"

#include <algorithm>
#include <cmath>

#include "models/inference/slopes.h"
#include "models/probability/eigen_view.h"

namespace fleettwin {
namespace {

constexpr std::size_t kMostPerGroup = 32;
constexpr std::size_t kLineSlopePoints = 8;
constexpr int kSecantSteps = 5;
constexpr double kLargestLogMisfit = 3;

struct Picked {
  WeightedTime draw;
  std::size_t group;
};

std::vector<Picked> pick(std::size_t target, std::span<const Batch> batches,
                         const FailureTimes::Window& window) {
  std::vector<Picked> inside;
  for (std::size_t group = 0; group < batches.size(); ++group) {
    for (const WeightedTime& draw : batches[group].targets[target]) {
      if (std::abs(draw.time - window.middle) < window.reach) {
        inside.push_back({draw, group});
      }
    }
  }
  const std::size_t stride = inside.size() / (kMostPerGroup * batches.size()) + 1;
  std::vector<Picked> thinned;
  for (std::size_t i = 0; i < inside.size(); i += stride) {
    thinned.push_back(inside[i]);
  }
  return thinned;
}

// One point on each line.
struct LinePoints {
  Eigen::ArrayXd offsets;
  Eigen::ArrayXd times;
  Eigen::ArrayXd log_masses;
};

// Parallel lines through some rows of scores, on which a unit offset adds about one to the time.
struct Lines {
  const RareEventProblem* problem;
  std::size_t target;
  Columns origins;
  Eigen::RowVectorXd direction;

  void choose_direction() {
    const Columns slopes = mean_slopes(
        [this](const Columns& scores) { return problem->run(scores).times.slice(target, 1); },
        origins.spaced_rows(kLineSlopePoints));
    direction = as_matrix(slopes) / std::max(as_matrix(slopes).squaredNorm(), 1e-12);
  }

  LinePoints at(const Eigen::ArrayXd& offsets) const {
    const Columns scores =
        to_columns(as_matrix(origins) + (offsets.matrix() * direction).cwiseMin(10).cwiseMax(-10));
    const Outcomes outcomes = problem->run(scores);
    return {
        offsets, as_vector(outcomes.times[target]),
        as_vector(outcomes.log_weights[target]) - as_matrix(scores).rowwise().squaredNorm() / 2};
  }

  // For each unit of time along the line. It is not a number where the time falls.
  Eigen::ArrayXd log_density(const LinePoints& position, double reach) const {
    const double step = 1e-3 * reach;
    return position.log_masses -
           ((at(position.offsets + step).times - position.times) / step).log();
  }
};

}  // namespace

Jackknife line_sampling_correction(const RareEventProblem& problem, std::size_t target,
                                   std::span<const Batch> batches,
                                   const FailureTimes::Window& window) {
  const std::vector<Picked> picked = pick(target, batches, window);
  if (picked.size() < 2 * FailureTimes::kGroups) {
    return FailureTimes::zero() + 1.0;
  }
  Lines lines{&problem, target, Columns(picked.size(), problem.dimension)};
  for (std::size_t i = 0; i < picked.size(); ++i) {
    as_matrix(lines.origins).row(eigen_size(i)) =
        as_matrix(batches[picked[i].group].scores).row(eigen_size(picked[i].draw.row));
  }
  lines.choose_direction();

  const Eigen::ArrayXd origin = Eigen::ArrayXd::Zero(std::ssize(picked));
  const LinePoints start = lines.at(origin);
  LinePoints end = start;
  Eigen::ArrayXd speeds = Eigen::ArrayXd::Ones(origin.size());
  for (int step = 0; step < kSecantSteps; ++step) {
    LinePoints next = lines.at(end.offsets + (window.middle - end.times) / speeds);
    const Eigen::ArrayXd moved = next.offsets - end.offsets;
    speeds = (moved.abs() > 1e-9 * window.reach)
                 .select(((next.times - end.times) / moved).max(0.2).min(5), speeds);
    end = std::move(next);
  }
  const Eigen::ArrayXd log_ratios =
      lines.log_density(end, window.reach) - lines.log_density(start, window.reach);

  FailureTimes::Sums moved_masses{};
  FailureTimes::Sums fitted_masses{};
  for (Eigen::Index i = 0; i < origin.size(); ++i) {
    const auto& [draw, group] = picked[i];
    const double expected = window.slope * (window.middle - draw.time);
    // A line that does not get there, or that grazes, says nothing against the fit.
    const bool is_usable = std::abs(end.times[i] - window.middle) < 0.01 * window.reach &&
                           std::abs(log_ratios[i] - expected) < kLargestLogMisfit;
    moved_masses.at(group) += draw.mass * std::exp(is_usable ? log_ratios[i] : expected);
    fitted_masses.at(group) += draw.mass * std::exp(expected);
  }
  return FailureTimes::jackknife(moved_masses) / FailureTimes::jackknife(fitted_masses);
}

}  // namespace fleettwin
