#include "models/filters/filter.h"

namespace fleettwin {

Particles draw_prior(const DamageModel& model, std::size_t particle_count, StreamKey key) {
  Columns scores(particle_count, model.score_kinds().size());
  RandomStream(key, 0, Purpose::kPrior).fill_normal(scores.values());
  Columns state = model.initial_state(model.parameters(scores));
  return {std::move(scores), std::move(state), std::vector<double>(particle_count)};
}

Belief Filter::prior(std::size_t particle_count, StreamKey key) const {
  return {draw_prior(model(), particle_count, key)};
}

std::shared_ptr<const TailPosterior> Filter::update_posterior(const TailPosterior& before,
                                                              const Observation& observation,
                                                              StreamKey key,
                                                              const Interrupt& interrupt) const {
  Belief after = update(before.fetch_belief(interrupt), observation, key, interrupt);
  LikelihoodMessage summary = message(after, key);
  return std::make_shared<HeldPosterior>(std::move(after), std::move(summary));
}

}  // namespace fleettwin
