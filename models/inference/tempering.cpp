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
// If fewer independent proposals than this are accepted, the posterior is too far from Gaussian
// for them to reach its ends, and following its ridge is worth the extra evaluations.
constexpr double kRidgeAcceptance = 0.6;
// Over many stages the cloud lags its target. The particles at its front then refuse independent
// proposals, and their copies take over. A few short moves let the cloud catch up.
constexpr int kNearStages = 3;
constexpr int kCatchingUpMoves = 4;
constexpr double kCatchingUpBandwidth = 0.6;

std::vector<double> select(std::span<const double> values, std::span<const std::size_t> rows) {
  std::vector<double> selected(rows.size());
  std::ranges::transform(rows, selected.begin(), [values](std::size_t row) { return values[row]; });
  return selected;
}

Columns combined(Columns scores, double sign, const Columns& bends) {
  std::ranges::transform(scores.values(), bends.values(), scores.values().begin(),
                         [sign](double score, double bend) { return score + sign * bend; });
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

// Metropolis chains from equally weighted particles, at one power of the fresh likelihood.
class Chains {
 public:
  Chains(Columns& scores, LogLikelihood& fit, double power, const Likelihood& likelihood,
         bool follows_ridge)
      : scores_(&scores),
        fit_(&fit),
        power_(power),
        likelihood_(&likelihood),
        ridge_(follows_ridge ? std::optional<Ridge>({likelihood.readings, scores}) : std::nullopt),
        straight_(ridge_ ? combined(scores, -1, ridge_->bend_at(scores)) : scores),
        move_(straight_, normalise(std::vector<double>(scores.rows()))) {}

  // Returns the share of the particles that moved.
  double step(double bandwidth, RandomStream& random) {
    const auto [straight, log_ratio] = move_.propose(straight_, bandwidth, random);
    const Columns trial = ridge_ ? combined(straight, 1, ridge_->bend_at(straight)) : straight;
    const LogLikelihood proposed = likelihood_->of(trial);
    const std::vector<double> prior_before = log_priors(*scores_);
    const std::vector<double> prior_after = log_priors(trial);
    std::vector<double> thresholds(trial.rows());
    random.fill_uniform(thresholds);
    take_logarithms(thresholds);

    std::vector<std::size_t> accepted;
    for (std::size_t i = 0; i < trial.rows(); ++i) {
      const double gain = prior_after[i] - prior_before[i] + proposed.settled[i] -
                          fit_->settled[i] + power_ * (proposed.fresh[i] - fit_->fresh[i]);
      if (thresholds[i] < log_ratio[i] + gain) {
        accepted.push_back(i);
        fit_->settled[i] = proposed.settled[i];
        fit_->fresh[i] = proposed.fresh[i];
      }
    }
    copy_rows(trial, accepted, *scores_);
    copy_rows(straight, accepted, straight_);
    return static_cast<double>(accepted.size()) / static_cast<double>(trial.rows());
  }

 private:
  Columns* scores_;
  LogLikelihood* fit_;
  double power_;
  const Likelihood* likelihood_;
  std::optional<Ridge> ridge_;
  // The scores with the ridge straightened.
  Columns straight_;
  RegularisedMove move_;
};

}  // namespace

TemperingSummary temper(Columns& scores, std::vector<double>& log_weights,
                        const Likelihood& likelihood, RandomStream& random,
                        const TemperingOptions& options) {
  LogLikelihood fit = likelihood.of(scores);
  TemperingSummary summary;
  double power = 0;
  double bandwidth = 1;
  bool follows_ridge = false;
  while (true) {
    const double left = 1 - power;
    double rise = largest_power(log_weights, fit.fresh, left, options.least_effective_share);
    if (++summary.stages == options.most_stages && rise < left) {
      summary.converged = false;
      rise = left;
    }
    log_weights = reweighted(std::move(log_weights), fit.fresh, rise);
    if (rise == left) {
      return summary;
    }
    power += rise;

    const auto ancestors = systematic_resample(normalise(log_weights), scores.rows(), random);
    scores = scores.select(ancestors);
    fit = {select(fit.settled, ancestors), select(fit.fresh, ancestors)};
    std::ranges::fill(log_weights, 0);

    Chains chains(scores, fit, power, likelihood, follows_ridge);
    if (summary.stages > kNearStages) {
      for (int made = 0; made < kCatchingUpMoves; ++made) {
        chains.step(std::min(bandwidth, kCatchingUpBandwidth), random);
      }
      chains = Chains(scores, fit, power, likelihood, follows_ridge);
    }
    double correlation = 1;
    for (int made = 0; made < options.most_moves && correlation > options.residual_correlation;
         ++made) {
      const double acceptance = chains.step(bandwidth, random);
      correlation *= 1 - acceptance * (1 - std::sqrt(1 - bandwidth * bandwidth));
      if (options.may_follow_ridge && !follows_ridge && acceptance < kRidgeAcceptance) {
        follows_ridge = true;
        chains = Chains(scores, fit, power, likelihood, follows_ridge);
      } else {
        bandwidth = std::min(1.0, bandwidth * std::exp(acceptance - kTargetAcceptance));
      }
    }
  }
}

}  // namespace fleettwin
