#include "models/filters/path_density.h"

#include "models/inference/likelihood.h"
#include "models/inference/weights.h"
#include "models/probability/normal.h"

namespace fleettwin {
namespace {

// Below one, the proposal is wider than the posterior, which keeps the weights bounded.
constexpr double kProposalPower = 0.7;

// The proposal and the weight. It refers to its arguments.
class PathDensity {
 public:
  PathDensity(const DamageModel& model, std::span<const FilterStep> steps,
              const LikelihoodMessage& message, const ScoreMixture& prior)
      : steps_(steps), message_(&message), prior_(&prior) {
    if (!message.empty()) {
      updated_ = prior.given(message, kProposalPower);
    } else if (const std::size_t count = path_score_count(model, steps);
               count != prior.dimension()) {
      updated_ = prior.given({.slopes = Columns(0, count)}, 1);
    }
  }

  // The last column of a standard row is the selector of the mixture's component.
  std::size_t dimension() const { return proposal().dimension() + 1; }
  Columns scores(const Columns& standard) const { return proposal().transport(standard); }

  std::vector<double> log_weights(const Columns& scores, const Replay& paths) const {
    std::vector<double> exact = log_likelihood(steps_, paths);
    return message_->empty()
               ? exact
               : reweight(std::move(exact), message_->log_likelihood(scores), -kProposalPower);
  }

  void order_along(std::span<const double> direction) {
    updated_ = proposal().ordered_along(direction);
  }

 private:
  const ScoreMixture& proposal() const { return updated_.components.empty() ? *prior_ : updated_; }

  std::span<const FilterStep> steps_;
  const LikelihoodMessage* message_;
  const ScoreMixture* prior_;
  // Empty where the prior is the proposal, which spares an uninspected tail a copy of it.
  ScoreMixture updated_;
};

// A density together with all that it refers to.
struct OwningDensity {
  OwningDensity(const DamageModel& model, std::shared_ptr<const TailPosterior> posterior,
                LikelihoodMessage summary, ScoreMixture mixture)
      : own(std::move(posterior)),
        message(std::move(summary)),
        prior(std::move(mixture)),
        density(model, own->steps, message, prior) {}

  std::shared_ptr<const TailPosterior> own;
  LikelihoodMessage message;
  ScoreMixture prior;
  PathDensity density;
};

}  // namespace

CoupledPosterior draw_paths(const DamageModel& model, const TailPosterior& own,
                            const ScoreMixture& prior, const TemperingOptions& tempering,
                            StreamKey key, const Interrupt& interrupt) {
  const std::size_t count = own.particle_count;
  const PathDensity density(model, own.steps, own.message, prior);
  // Common random numbers: the draws do not depend on the prior, so answers vary smoothly with it.
  RandomStream random(key, 0, Purpose::kCoupling);
  Columns standard = Columns(count, density.dimension());
  random.fill_normal(standard.values());
  // The component selectors are stratified, so that each component gets its due share of the
  // particles.
  const auto selectors = standard[density.dimension() - 1];
  const double offset = random.uniform();
  for (std::size_t i = 0; i < count; ++i) {
    selectors[i] = normal_quantile((static_cast<double>(i) + offset) / static_cast<double>(count));
  }

  CoupledPosterior coupled{{.log_weights = std::vector<double>(count)}, own.observed_after()};
  if (!own.steps.empty()) {
    const auto sizes = [&](const Columns& trial) {
      return replay(model, own.steps, density.scores(trial)).all_sizes();
    };
    const auto weights = [&](const Columns& trial) -> LogLikelihood {
      interrupt();
      const Columns scores = density.scores(trial);
      return {std::vector<double>(count),
              density.log_weights(scores, replay(model, own.steps, scores))};
    };
    coupled.converged =
        temper(standard, coupled.particles.log_weights, {sizes, weights}, random, tempering);
  }
  coupled.particles.scores = density.scores(standard);
  coupled.particles.state = replay(model, own.steps, coupled.particles.scores).states.back();
  return coupled;
}

TransportMap path_transport(const DamageModel& model, std::shared_ptr<const TailPosterior> own,
                            LikelihoodMessage message, ScoreMixture prior,
                            const std::function<std::vector<double>()>& failure_direction) {
  const auto held =
      std::make_shared<OwningDensity>(model, std::move(own), std::move(message), std::move(prior));
  if (held->prior.components.size() > 1) {
    // Early failures then lie toward one end of the selector's range, as along any other axis.
    held->density.order_along(failure_direction());
  }
  return {held->density.dimension(),
          [&model, held](const Columns& standard) -> TransportMap::Sample {
            const Columns scores = held->density.scores(standard);
            Replay paths = replay(model, held->own->steps, scores);
            std::vector<double> log_weights = held->density.log_weights(scores, paths);
            return {std::move(paths.parameters), std::move(paths.states.back()),
                    std::move(log_weights)};
          }};
}

}  // namespace fleettwin
