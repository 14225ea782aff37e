#include "models/coupling/pairwise_update.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "models/filters/filter.h"
#include "models/inference/likelihood.h"
#include "models/inference/regularised_move.h"
#include "models/inference/restart.h"
#include "models/inference/weights.h"
#include "models/probability/frank_copula.h"
#include "models/probability/gaussian_copula.h"
#include "models/probability/kernel_density.h"
#include "models/probability/mmd.h"
#include "models/probability/vector_math_kernel.h"

namespace fleettwin {
namespace {

// An MMD costs the square of its samples' size.
constexpr std::size_t kComparedRows = 128;
constexpr int kMostStages = 100;

Columns thinned(const Columns& table) {
  std::vector<std::size_t> rows(std::min(kComparedRows, table.rows()));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    rows[i] = (2 * i + 1) * table.rows() / (2 * rows.size());
  }
  return table.select(rows);
}

double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

// Weighting pairs from the copula by the likelihood and resampling them is the same as drawing the
// inspected tail's rank from its posterior, and the other's given that. The second way does not
// degenerate. The grid is refined about the measurement, which may be far sharper than it.
std::vector<double> posterior_ranks(const KernelDensity& predicted, const Observation& observation,
                                    std::size_t count, RandomStream& random) {
  std::vector<double> nodes(predicted.nodes().begin(), predicted.nodes().end());
  const Measurement measured = observation.main_measurement();
  for (int step = -24; step <= 24; ++step) {
    if (const double size = measured.size + step * measured.floored_sd() / 4; size > 0) {
      nodes.push_back(std::log(size));
    }
  }
  std::ranges::sort(nodes);
  std::vector<double> bounds{predicted.cdf(nodes.front())};
  std::vector<double> log_weights;
  std::vector<double> sizes;
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    bounds.push_back(predicted.cdf(nodes[i]));
    sizes.push_back(std::exp((nodes[i - 1] + nodes[i]) / 2));
    log_weights.push_back(std::log(std::max(bounds[i] - bounds[i - 1], 1e-300)));
  }
  log_weights =
      reweight(std::move(log_weights), log_likelihood(observation, Columns::of(sizes)), 1);
  std::vector<double> ranks(count);
  random.fill_uniform(ranks);
  const auto intervals = systematic_resample(normalise(log_weights), count, random);
  for (std::size_t i = 0; i < count; ++i) {
    ranks[i] = std::lerp(bounds[intervals[i]], bounds[intervals[i] + 1], ranks[i]);
  }
  return ranks;
}

}  // namespace

PairwiseParticles::PairwiseParticles(const DamageModel& model, std::size_t particle_count,
                                     StreamKey key)
    : model_(&model), particles_(draw_prior(model, particle_count, key)) {}

void PairwiseParticles::propagate(const FlightInterval& interval, RandomStream& random) {
  restore_dependence(random);
  model_->propagate_at_random(model_->parameters(particles_.scores), interval, random,
                              particles_.state);
  model_->clamp_sizes(
      particles_.state);  // A failed crack's state has no bound, and would spoil a jitter.
}

SharedFinding PairwiseParticles::share(const Observation& observation, RandomStream& random) {
  restore_dependence(random);
  const std::vector<double> predicted = log_sizes();
  return {thinned(Columns::of(predicted)), parameter_sample(),
          posterior_ranks(KernelDensity(predicted), observation, predicted.size(), random)};
}

void PairwiseParticles::observe(const FilterStep& step, RandomStream& random) {
  restore_dependence(random);
  const auto& [observation, diagnosis] = step;
  if (diagnosis.is_assimilated) {
    correct(step, random);
  }
  const Columns sizes = model_->sizes(particles_.state);
  const auto is_unexplained = [&](const Measurement& measured) {
    return std::abs(mean_of(sizes[measured.which]) - measured.size) >
           Diagnosis::kUnexplainedSds * measured.floored_sd();
  };
  if (diagnosis.restarts || std::ranges::any_of(observation.measurements, is_unexplained)) {
    const Columns noise =
        random.normal_columns(particles_.scores.rows(), restart_noise_count(observation));
    restart(*model_, observation, RestartFloor::kNone, model_->parameters(particles_.scores),
            noise.values(), particles_.state);
  }
  if (observation.renewal != Renewal::kNone) {
    const RenewalCapability& part = *model_->capabilities().renewal;
    const Columns noise =
        random.normal_columns(particles_.scores.rows(), part.renewal_noise_count());
    part.renew(observation.renewal, noise.values(), particles_.state);
  }
}

// In stages, each resampled and regularised, so that a sharp inspection leaves many particles.
void PairwiseParticles::correct(const FilterStep& step, RandomStream& random) {
  const std::size_t count = particles_.scores.rows();
  const auto dimension =
      static_cast<double>(particles_.scores.columns() + particles_.state.columns());
  const double bandwidth =
      std::pow(4 / (static_cast<double>(count) * (dimension + 2)), 1 / (dimension + 4));
  const std::vector<double>& equal = particles_.log_weights;
  double left = 1;
  for (int stage = 0; left > 0 && stage < kMostStages; ++stage) {
    const auto fit = log_likelihood(step.observation, model_->sizes(particles_.state));
    const double power = largest_power(equal, fit, left, 0.5);
    left -= power;
    const std::vector<double> weights = normalise(reweight(equal, fit, power));
    const Columns both = particles_.joined();
    const Columns resampled = both.select(systematic_resample(weights, count, random));
    particles_.assign_joined(
        RegularisedMove(both, weights).propose(resampled, bandwidth, random).scores);
  }
}

double PairwiseParticles::couple_to(const SharedFinding& finding, const PairwiseOptions& options,
                                    RandomStream& random) {
  std::vector<double> sizes = log_sizes();
  const double distance =
      options.alpha * maximum_mean_discrepancy(thinned(Columns::of(sizes)), finding.log_sizes) +
      (1 - options.alpha) * maximum_mean_discrepancy(parameter_sample(), finding.parameters);
  const double theta = options.theta0 * (options.d0 - distance);

  const KernelDensity margin(sizes);
  const double before = mean_of(sizes);
  // A golden-ratio sequence spreads the levels evenly among the ranks, which ascend. Independent
  // draws would add their noise to the margin at every finding.
  double level = random.uniform();
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    level += std::numbers::phi;
    level -= std::floor(level);
    sizes[i] = margin.quantile(frank_conditional_quantile(theta, finding.ranks[i], level));
  }
  const double shift = mean_of(sizes) - before;
  std::ranges::sort(sizes);  // So that thinning them gives even quantiles.
  coupled_log_sizes_ = std::move(sizes);
  return shift;
}

Particles PairwiseParticles::finish(RandomStream& random) {
  restore_dependence(random);
  return particles_;
}

std::vector<double> PairwiseParticles::log_sizes() const {
  if (coupled_log_sizes_) {
    return *coupled_log_sizes_;
  }
  std::vector<double> sizes = model_->main_sizes(particles_.state);
  take_logarithms(sizes);
  std::ranges::sort(sizes);
  return sizes;
}

Columns PairwiseParticles::parameter_sample() const {
  return model_->named_parameters(model_->parameters(thinned(particles_.scores)),
                                  thinned(particles_.state));
}

void PairwiseParticles::restore_dependence(RandomStream& random) {
  if (!coupled_log_sizes_) {
    return;
  }
  const GaussianCopula copula(particles_.joined());
  exponentiate(*coupled_log_sizes_);
  model_->set_size(kMainSize, *coupled_log_sizes_, particles_.state);
  coupled_log_sizes_.reset();
  Columns both = particles_.joined();
  copula.impose(both, random);
  particles_.assign_joined(both);
}

}  // namespace fleettwin
