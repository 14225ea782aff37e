#include "models/loads/exceedance.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "models/probability/interpolation.h"

namespace fleettwin {
namespace {

// In ln count. Cycles take the middle of their step, which errs by under 0.1% of the damage.
constexpr double kExceedanceStep = 0.1;

// The peaks or the valleys, from the rarest.
struct CurveSide {
  double level_at(double log_count, double steady) const {
    return log_counts.empty() || log_count > log_counts.back()
               ? steady
               : interpolate(log_counts, levels, log_count);
  }

  std::vector<double> log_counts;
  std::vector<double> levels;
};

// The furthest distance that so many cycles reach, or else the least of all.
double reached_by(std::vector<std::pair<double, double>> distances, double count) {
  std::ranges::sort(distances, std::greater());
  double reached = 0;
  for (auto each = distances.begin(); each != distances.end() && count > 1e-9; ++each) {
    reached = each->first;
    count -= each->second;
  }
  return reached;
}

}  // namespace

std::vector<Cycle> cycles_from_exceedances(std::span<const double> levels,
                                           std::span<const double> counts, double steady) {
  CurveSide peaks;
  CurveSide valleys;
  for (std::size_t row = 0; row < levels.size(); ++row) {
    if (levels[row] < steady) {
      valleys.log_counts.push_back(std::log(counts[row]));
      valleys.levels.push_back(levels[row]);
    } else {
      peaks.log_counts.insert(peaks.log_counts.begin(), std::log(counts[row]));
      peaks.levels.insert(peaks.levels.begin(), levels[row]);
    }
  }
  std::set<double> breaks(peaks.log_counts.begin(), peaks.log_counts.end());
  breaks.insert(valleys.log_counts.begin(), valleys.log_counts.end());

  std::vector<Cycle> cycles;
  const auto add = [&](double log_count, double count) {
    const double peak = peaks.level_at(log_count, steady);
    const double valley = valleys.level_at(log_count, steady);
    cycles.push_back({peak - valley, (peak + valley) / 2, count});
  };
  double from = *breaks.begin();
  add(from, std::exp(from));
  for (const double to : breaks) {
    const int steps = static_cast<int>(std::ceil((to - from) / kExceedanceStep));
    for (int step = 0; step < steps; ++step) {
      const double width = (to - from) / steps;
      const double low = from + step * width;
      add(low + width / 2, std::exp(low + width) - std::exp(low));
    }
    from = to;
  }
  return cycles;
}

std::vector<double> count_crossings(std::span<const Cycle> cycles, std::span<const double> levels) {
  std::vector<double> counts(levels.size());
  for (const Cycle& cycle : cycles) {
    for (auto level = std::ranges::upper_bound(levels, cycle.peak() - cycle.range);
         level != levels.end() && *level <= cycle.peak(); ++level) {
      counts[level - levels.begin()] += cycle.count;
    }
  }
  return counts;
}

Cycle ground_air_ground(std::span<const Cycle> stresses, double ground, double landings) {
  std::vector<std::pair<double, double>> above;
  std::vector<std::pair<double, double>> below;
  for (const Cycle& cycle : stresses) {
    if (cycle.count > 0) {
      above.emplace_back(cycle.peak() - ground, cycle.count);
      below.emplace_back(ground - (cycle.peak() - cycle.range), cycle.count);
    }
  }
  const double up = reached_by(std::move(above), landings);
  const double down = reached_by(std::move(below), landings);
  const double reach = up >= down ? up : -down;
  return {std::abs(reach), ground + reach / 2, 1};
}

}  // namespace fleettwin
