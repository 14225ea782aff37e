#include "models/risk/subset.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/inference/weights.h"

namespace fleettwin {
namespace {

constexpr double kTargetAcceptance = 0.4;
constexpr int kMovesPerStage = 6;
constexpr int kMostStages = 100;

// Some histories, with one target's outcomes in columns after their scores.
class Histories {
 public:
  Histories(const RareEventProblem& problem, std::size_t target, Columns scores)
      : dimension_(scores.columns()), table_(std::move(scores)) {
    const Outcomes outcomes = problem.run(table_);
    for (const Columns* part : {&outcomes.log_weights, &outcomes.times, &outcomes.detections}) {
      table_.append(part->slice(target, 1));
    }
  }

  std::size_t count() const { return table_.rows(); }
  std::span<const double> score(std::size_t axis) const { return table_[axis]; }
  std::span<const double> log_weights() const { return table_[dimension_]; }
  std::span<const double> times() const { return table_[dimension_ + 1]; }
  WeightedTime draw(std::size_t row, double mass) const {
    return {times()[row], mass, table_[dimension_ + 2][row]};
  }

  void keep(std::span<const std::size_t> rows) { table_ = table_.select(rows); }

  void copy(const Histories& from, std::size_t from_row, std::size_t row) {
    for (std::size_t column = 0; column < table_.columns(); ++column) {
      table_[column][row] = from.table_[column][from_row];
    }
  }

 private:
  std::size_t dimension_;
  Columns table_;
};

class Simulation {
 public:
  Simulation(const RareEventProblem& problem, std::size_t target, const SubsetOptions& options,
             RandomStream& random)
      : problem_(&problem),
        target_(target),
        options_(options),
        random_(&random),
        level_(problem, target,
               random.normal_columns(options.samples_per_level, problem.dimension)) {}

  std::vector<WeightedTime> run() {
    double mass = temper();
    const std::size_t seeds = level_.count() / options_.chain_length;
    std::vector<WeightedTime> draws;
    for (double time = HUGE_VAL; mass > 0;) {
      std::vector<std::size_t> order = indices(level_.count());
      std::ranges::sort(order, {}, [this](std::size_t row) { return level_.times()[row]; });
      const double next = level_.times()[order[seeds]];
      // One level past the stopping rule leaves draws on both sides of it.
      const bool is_last = problem_->stopping_rules[target_].is_reached(time, mass) || next >= time;
      for (const std::size_t row : std::span(order).subspan(is_last ? 0 : seeds)) {
        draws.push_back(level_.draw(row, mass / static_cast<double>(order.size())));
      }
      if (is_last) {
        break;
      }
      time = next;
      mass /= static_cast<double>(options_.chain_length);
      grow_chains(std::span(order).first(seeds), time);
    }
    return draws;
  }

 private:
  // Makes the histories equally weighted, and returns their mean weight.
  double temper() {
    const std::vector<double> equal(level_.count());
    double log_mass = 0;
    double power = 0;
    for (int stage = 1; power < 1; ++stage) {
      const auto [least, most] = std::ranges::minmax(level_.log_weights());
      if (std::isinf(most) || least == most) {
        return std::exp(log_mass + (1 - power) * most);
      }
      const double left = 1 - power;
      const double rise =
          stage == kMostStages ? left : largest_power(equal, level_.log_weights(), left, 0.5);
      const std::vector<double> logs = reweight(equal, level_.log_weights(), rise);
      log_mass += log_sum_exp(logs) - std::log(static_cast<double>(logs.size()));
      power = rise == left ? 1 : power + rise;
      level_.keep(systematic_resample(normalise(logs), level_.count(), *random_));
      for (int made = 0; made < kMovesPerStage; ++made) {
        move(level_, power, HUGE_VAL);
      }
    }
    return std::exp(log_mass);
  }

  // Each seed starts a chain, and the chains' states are the next level.
  void grow_chains(std::span<const std::size_t> seeds, double time) {
    Histories chains = level_;
    chains.keep(seeds);
    for (std::size_t link = 0; link < options_.chain_length; ++link) {
      if (link > 0) {
        move(chains, 1, time);
      }
      for (std::size_t chain = 0; chain < seeds.size(); ++chain) {
        level_.copy(chains, chain, link * seeds.size() + chain);
      }
    }
  }

  // The proposal keeps the standard normal distribution, so only weights and times decide. Each
  // axis steps in proportion to the histories' spread along it.
  void move(Histories& chains, double power, double time) {
    const std::size_t count = chains.count();
    Columns trial = random_->normal_columns(count, problem_->dimension);
    for (std::size_t axis = 0; axis < trial.columns(); ++axis) {
      const auto now = chains.score(axis);
      const double mean = std::accumulate(now.begin(), now.end(), 0.0) / static_cast<double>(count);
      const double square =
          std::inner_product(now.begin(), now.end(), now.begin(), 0.0) / static_cast<double>(count);
      const double step = std::min(scale_ * std::sqrt(std::max(square - mean * mean, 1e-12)), 1.0);
      const double kept = std::sqrt(1 - step * step);
      for (std::size_t i = 0; i < count; ++i) {
        trial[axis][i] = kept * now[i] + step * trial[axis][i];
      }
    }
    const Histories proposed(*problem_, target_, std::move(trial));
    std::vector<double> thresholds(count);
    random_->fill_uniform(thresholds);
    double accepted = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const double gain = power * (proposed.log_weights()[i] - chains.log_weights()[i]);
      if (proposed.times()[i] < time && std::log(thresholds[i]) < gain) {
        chains.copy(proposed, i, i);
        ++accepted;
      }
    }
    scale_ =
        std::min(scale_ * std::exp(accepted / static_cast<double>(count) - kTargetAcceptance), 3.0);
  }

  const RareEventProblem* problem_;
  std::size_t target_;
  SubsetOptions options_;
  RandomStream* random_;
  Histories level_;
  double scale_ = 0.6;
};

}  // namespace

Sampler make_subset_sampler(const RareEventProblem& problem, const SubsetOptions& options) {
  return [&problem, options](RandomStream random) {
    Batch batch;
    for (std::size_t target = 0; target < problem.stopping_rules.size(); ++target) {
      batch.targets.push_back(Simulation(problem, target, options, random).run());
    }
    return batch;
  };
}

}  // namespace fleettwin
