#include "models/inference/tempering.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "models/inference/regularised_move.h"
#include "models/inference/ridge.h"
#include "models/inference/weights.h"
#include "models/probability/vector_math_kernel.h"

namespace fleettwin {
namespace {

constexpr double kTargetAcceptance = 0.3;
// Below this acceptance of independence proposals, the posterior is far from Gaussian, and
// proposals along its Ridge are worth their extra evaluations.
constexpr double kRidgeAcceptance = 0.6;
// After many stages, independence proposals mix poorly in the tails, and resampling fills those
// with copies. A few local Metropolis moves separate them.
constexpr int kStagesBeforeLocalMoves = 3;
constexpr int kLocalMoves = 4;
constexpr double kLocalBandwidth = 0.6;

std::vector<double> select(std::span<const double> values, std::span<const std::size_t> rows) {
  std::vector<double> selected(rows.size());
  std::ranges::transform(rows, selected.begin(), [values](std::size_t row) { return values[row]; });
  return selected;
}

Columns combined(Columns scores, double sign, const Columns& offsets) {
  std::ranges::transform(scores.values(), offsets.values(), scores.values().begin(),
                         [sign](double score, double offset) { return score + sign * offset; });
  return scores;
}

std::vector<double> log_priors(const Columns& scores) {
  std::vector<double> logs(scores.rows());
  for (std::size_t column = 0; column < scores.columns(); ++column) {
    const auto values = scores[column];
    for (std::size_t i = 0; i < logs.size(); ++i) {
      logs[i] -= values[i] * values[i] / 2;
    }
  }
  return logs;
}

void copy_rows(const Columns& from, std::span<const std::size_t> rows, Columns& to) {
  for (std::size_t column = 0; column < to.columns(); ++column) {
    for (const std::size_t row : rows) {
      to[column][row] = from[column][row];
    }
  }
}

// Metropolis chains from equally weighted particles, at one power of the added likelihood.
class Chains {
 public:
  Chains(Columns& scores, LogLikelihood& logs, double power, const TemperingTarget& target,
         bool follows_ridge)
      : scores_(&scores),
        logs_(&logs),
        power_(power),
        target_(&target),
        ridge_(follows_ridge ? std::optional<Ridge>({target.predict_sizes, scores}) : std::nullopt),
        straightened_(ridge_ ? combined(scores, -1, ridge_->bend_at(scores)) : scores),
        move_(straightened_, normalise(std::vector<double>(scores.rows()))) {}

  // Returns the share of the particles that moved.
  double step(double bandwidth, RandomStream& random) {
    const auto [straightened, log_ratio] = move_.propose(straightened_, bandwidth, random);
    const Columns trial =
        ridge_ ? combined(straightened, 1, ridge_->bend_at(straightened)) : straightened;
    const LogLikelihood proposed = target_->log_likelihood(trial);
    const std::vector<double> prior_before = log_priors(*scores_);
    const std::vector<double> prior_after = log_priors(trial);
    std::vector<double> thresholds(trial.rows());
    random.fill_uniform(thresholds);
    take_logarithms(thresholds);

    std::vector<std::size_t> accepted;
    for (std::size_t i = 0; i < trial.rows(); ++i) {
      const double gain = prior_after[i] - prior_before[i] + proposed.earlier[i] -
                          logs_->earlier[i] + power_ * (proposed.added[i] - logs_->added[i]);
      if (thresholds[i] < log_ratio[i] + gain) {
        accepted.push_back(i);
        logs_->earlier[i] = proposed.earlier[i];
        logs_->added[i] = proposed.added[i];
      }
    }
    copy_rows(trial, accepted, *scores_);
    copy_rows(straightened, accepted, straightened_);
    return static_cast<double>(accepted.size()) / static_cast<double>(trial.rows());
  }

 private:
  Columns* scores_;
  LogLikelihood* logs_;
  double power_;
  const TemperingTarget* target_;
  std::optional<Ridge> ridge_;
  // The scores with the ridge straightened.
  Columns straightened_;
  RegularisedMove move_;
};

// The move step, which tunes its proposal from one stage to the next.
class AdaptiveMove {
 public:
  AdaptiveMove(const TemperingTarget& target, const TemperingOptions& options)
      : target_(&target), options_(&options) {}

  void run(int stage, double power, Columns& scores, LogLikelihood& logs, RandomStream& random) {
    const auto start_chains = [&] { return Chains(scores, logs, power, *target_, follows_ridge_); };
    Chains chains = start_chains();
    if (stage > kStagesBeforeLocalMoves) {
      for (int made = 0; made < kLocalMoves; ++made) {
        chains.step(std::min(bandwidth_, kLocalBandwidth), random);
      }
      chains = start_chains();
    }
    double correlation = 1;
    for (int made = 0; made < options_->most_moves && correlation > options_->residual_correlation;
         ++made) {
      const double acceptance = chains.step(bandwidth_, random);
      correlation *= 1 - acceptance * (1 - std::sqrt(1 - bandwidth_ * bandwidth_));
      if (options_->may_follow_ridge && !follows_ridge_ && acceptance < kRidgeAcceptance) {
        follows_ridge_ = true;
        chains = start_chains();
      } else {
        bandwidth_ = std::min(1.0, bandwidth_ * std::exp(acceptance - kTargetAcceptance));
      }
    }
  }

 private:
  const TemperingTarget* target_;
  const TemperingOptions* options_;
  double bandwidth_ = 1;
  bool follows_ridge_ = false;
};

void resample(Columns& scores, std::vector<double>& log_weights, LogLikelihood& logs,
              RandomStream& random) {
  const auto ancestors = systematic_resample(normalise(log_weights), scores.rows(), random);
  scores = scores.select(ancestors);
  logs = {select(logs.earlier, ancestors), select(logs.added, ancestors)};
  std::ranges::fill(log_weights, 0);
}

}  // namespace

bool temper(Columns& scores, std::vector<double>& log_weights, const TemperingTarget& target,
            RandomStream& random, const TemperingOptions& options) {
  LogLikelihood logs = target.log_likelihood(scores);
  AdaptiveMove move(target, options);
  double power = 0;
  for (int stage = 1;; ++stage) {
    const double left = 1 - power;
    const double rise = largest_power(log_weights, logs.added, left, options.least_effective_share);
    const bool is_last = rise == left || stage == options.most_stages;
    log_weights = reweight(std::move(log_weights), logs.added, is_last ? left : rise);
    if (is_last) {
      return rise == left;
    }
    power += rise;
    resample(scores, log_weights, logs, random);
    move.run(stage, power, scores, logs, random);
  }
}

}  // namespace fleettwin
