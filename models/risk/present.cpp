#include "models/risk/present.h"

#include <cmath>
#include <memory>

#include "models/coupling/coupled_draw.h"
#include "models/inference/progressive_weighing.h"
#include "models/inference/slopes.h"
#include "models/inference/weights.h"
#include "models/probability/eigen_view.h"
#include "models/probability/vector_math_kernel.h"

namespace fleettwin {
namespace {

constexpr std::size_t kOutlookSlopePoints = 8;
constexpr std::size_t kScalingRows = 512;

// A density, and all that it refers to.
struct Held {
  Held(const DamageModel& model, const Member& member, std::optional<ScoreMixture> given)
      : own(member.own),
        message(own->message.empty() && !own->message.profile
                    ? make_message(model, own->belief(), member.key)
                    : own->message),
        prior(given ? *std::move(given) : ScoreMixture::standard(model.score_kinds().size())),
        density(own->steps, message, prior, score_count(model, own->steps)) {}

  std::shared_ptr<const OwnEvidence> own;
  Message message;
  ScoreMixture prior;
  CoupledDensity density;
};

// Takes a distribution after flight `from` on to the member's last flight, and scales its weights.
Present flown_on(const DamageModel& model, const Member& member, std::uint32_t from,
                 bool has_survived, Present observed) {
  const FlightInterval since = member.flights(from, member.flights_flown);
  const std::size_t noise_count = model.noise_count(since);
  const std::size_t dimension = observed.dimension + noise_count;
  const auto unscaled = [&model, since, noise_count, has_survived,
                         observed = std::move(observed)](const Columns& standard) {
    Present::Sample sample = observed.at(standard);
    const std::vector<double> log_survivals = model.propagate(
        sample.parameters, since, standard.values(observed.dimension, noise_count), sample.state);
    if (has_survived) {
      sample.log_weights = reweighted(std::move(sample.log_weights), log_survivals, 1);
    }
    return sample;
  };
  const Columns trial = RandomStream(member.key, member.flights_flown, Purpose::kRisk)
                            .normal_columns(kScalingRows, dimension);
  const double log_mean = log_sum_exp(unscaled(trial).log_weights) - std::log(kScalingRows);
  return {dimension, [unscaled, log_mean](const Columns& standard) {
            Present::Sample sample = unscaled(standard);
            for (double& log_weight : sample.log_weights) {
              log_weight -= log_mean;
            }
            return sample;
          }};
}

}  // namespace

Columns outlook_slopes(const DamageModel& model, const Member& member, const Usage& usage,
                       const Columns& points) {
  const FlightInterval since = member.flights(member.own->observed_after(), member.flights_flown);
  const auto outlook = [&](const Columns& scores) {
    const OwnEvidence& own = *member.own;
    Replay lives =
        can_replay(model, own.steps)
            ? replay(model, own.steps, scores)
            : Replay{model.parameters(scores), {moments_of(*own.particles()).rest_given(scores)}};
    Columns& state = lives.states.back();
    const Columns calm(scores.rows(), std::max(model.noise_count(since), model.life_noise_count()));
    model.propagate(lives.parameters, since, calm.values(), state);
    Columns both = Columns::of(model.readings(state));
    std::ranges::transform(model.remaining_flights(lives.parameters, state, usage, calm.values()),
                           both.add_column().begin(),
                           [](double life) { return std::min(life + 1, 1e300); });
    take_logarithms(both.values());
    return both;
  };
  return mean_slopes(outlook, points, slope_step(model));
}

Present exact_present(const DamageModel& model, const Member& member,
                      std::optional<ScoreMixture> prior, const Usage& usage, bool has_survived) {
  const auto held = std::make_shared<Held>(model, member, std::move(prior));
  if (held->prior.components.size() > 1) {
    // Rare histories then lie toward one end of the pick, as they do along any other axis.
    const auto own = member.own->particles();
    RandomStream random(member.key, member.flights_flown, Purpose::kLesson);
    const auto points =
        systematic_resample(normalise(own->log_weights), kOutlookSlopePoints, random);
    const Columns slopes = outlook_slopes(model, member, usage, own->scores.select(points));
    held->density.order_along(to_vector(-as_matrix(slopes).row(1).transpose()));
  }
  const auto observed = [&model, held](const Columns& standard) -> Present::Sample {
    const Columns scores = held->density.scores(standard);
    Replay lives = replay(model, held->own->steps, scores);
    std::vector<double> log_weights = held->density.log_correction(scores, lives);
    return {std::move(lives.parameters), std::move(lives.states.back()), std::move(log_weights)};
  };
  return flown_on(model, member, member.own->observed_after(), has_survived,
                  {held->density.dimension(), observed});
}

Present fitted_present(const DamageModel& model, const Member& member, const Coupled& coupled,
                       bool has_survived) {
  const Gaussian moments = moments_of(coupled.particles);
  const auto observed = [&model, moments,
                         count = coupled.particles.scores.columns()](const Columns& standard) {
    const Columns drawn = moments.at(standard);
    Present::Sample sample{model.parameters(drawn), drawn.slice(count, drawn.columns() - count),
                           std::vector<double>(drawn.rows())};
    model.restart(model.readings(sample.state), sample.state);
    return sample;
  };
  return flown_on(model, member, coupled.flight, has_survived, {moments.mean.size(), observed});
}

}  // namespace fleettwin
