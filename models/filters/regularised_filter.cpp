#include "models/filters/regularised_filter.h"

#include <algorithm>

#include "models/filters/mixed_resampling.h"
#include "models/filters/path_filter.h"
#include "models/inference/likelihood.h"
#include "models/inference/weights.h"

namespace fleettwin {
namespace {

// Below this share of the particles, the effective sample size is too small to resample from.
constexpr double kLeastShareToResample = 0.04;
// Few and short stages, as every move steps through all loads again.
constexpr TemperingOptions kCostlyTempering{.least_effective_share = 0.25,
                                            .residual_correlation = 0.3,
                                            .most_moves = 4,
                                            .most_stages = 20,
                                            .may_follow_ridge = false};

class RegularisedFilter final : public PathFilter {
 public:
  using PathFilter::PathFilter;

 private:
  Fit assimilate(Belief& belief, std::span<const double> log_survivals, RandomStream& random,
                 const Interrupt& interrupt) const override {
    auto& [scores, state, log_weights, moments] = belief.particles;
    const FilterStep& step = belief.steps.back();

    // Reweight.
    const Columns sizes = model().sizes(state);
    const std::vector<double> weights =
        normalise(reweight(reweight(log_weights, log_likelihood(step.observation, sizes), 1),
                           log_survivals, model().description().survival_is_evidence ? 1 : 0));
    const double effective_count = effective_sample_size(weights);
    if (step.diagnosis.is_surprising() ||
        effective_count < kLeastShareToResample * static_cast<double>(weights.size())) {
      return assimilate_by_tempering(belief, random, interrupt);
    }

    // Resample, and move.
    const std::vector<Variable> variables = variables_of(belief.particles);
    Columns both = resample_mixed(belief.particles.joined(), variables, weights, random);
    jitter_duplicates(both, variables, effective_count, random);
    belief.particles.assign_joined(both);
    std::ranges::fill(log_weights, 0);
    return check_fit(step, sizes, weights);
  }

  // Of the scores, followed by the state.
  std::vector<Variable> variables_of(const Particles& particles) const {
    std::vector variables(model().score_kinds().size(), Variable::kContinuous);
    variables.resize(particles.scores.columns(), Variable::kSeed);
    for (const bool is_discrete : model().description().discrete_states) {
      variables.push_back(is_discrete ? Variable::kDiscrete : Variable::kContinuous);
    }
    variables.resize(particles.scores.columns() + particles.state.columns(), Variable::kContinuous);
    return variables;
  }
};

}  // namespace

std::shared_ptr<const Filter> make_regularised_filter(std::shared_ptr<const DamageModel> model,
                                                      bool restarts_at_measurements) {
  return std::make_shared<RegularisedFilter>(
      std::move(model), PathFilter::Options{kCostlyTempering, restarts_at_measurements});
}

}  // namespace fleettwin
