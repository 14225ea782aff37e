#include "models/risk/current_state.h"

#include <algorithm>
#include <cmath>

#include "models/filters/moment_matching.h"
#include "models/inference/slopes.h"
#include "models/inference/weights.h"
#include "models/probability/vector_math_kernel.h"

namespace fleettwin {
namespace {

constexpr std::size_t kDangerSlopePoints = 8;
constexpr std::size_t kScalingRows = 512;

// Propagates a distribution from flight `from` to the member's last, and scales its weights.
TransportMap propagate_map(const DamageModel& model, const GroupMember& member, std::uint32_t from,
                           bool has_survived, TransportMap observed) {
  const FlightInterval since = member.flights(from, member.flights_flown);
  const std::size_t noise_count = model.noise_count(since);
  const std::size_t dimension = observed.dimension + noise_count;
  const auto unscaled = [&model, since, noise_count, has_survived,
                         observed = std::move(observed)](const Columns& standard) {
    TransportMap::Sample sample = observed.at(standard);
    const std::vector<double> log_survivals = model.propagate(
        sample.parameters, since, standard.values(observed.dimension, noise_count), sample.state);
    if (has_survived) {
      sample.log_weights = reweight(std::move(sample.log_weights), log_survivals, 1);
    }
    return sample;
  };
  const Columns pilot = RandomStream(member.key, member.flights_flown, Purpose::kRisk)
                            .normal_columns(kScalingRows, dimension);
  const double log_mean = log_sum_exp(unscaled(pilot).log_weights) - std::log(kScalingRows);
  return {dimension, [unscaled, log_mean](const Columns& standard) {
            TransportMap::Sample sample = unscaled(standard);
            for (double& log_weight : sample.log_weights) {
              log_weight -= log_mean;
            }
            return sample;
          }};
}

}  // namespace

Columns size_and_life_slopes(const Filter& filter, const GroupMember& member, const Usage& usage,
                             const Columns& points, const Interrupt& interrupt) {
  const DamageModel& model = filter.model();
  const FlightInterval since = member.flights(member.own->observed_after(), member.flights_flown);
  const auto predict = [&](const Columns& scores) {
    const Columns parameters = model.parameters(scores);
    Columns state = filter.state_given(*member.own, scores, interrupt);
    const Columns no_noise(scores.rows(),
                           std::max(model.noise_count(since), model.life_noise_count()));
    model.propagate(parameters, since, no_noise.values(), state);
    Columns both = model.sizes(state).slice(kMainSize, 1);
    std::ranges::transform(model.remaining_flights(parameters, state, usage, no_noise.values()),
                           both.add_column().begin(),
                           [](double life) { return std::min(life + 1, 1e300); });
    take_logarithms(both.values());
    return both;
  };
  return mean_slopes(predict, points, model.description().numerics.slope_step);
}

TransportMap current_state(const Filter& filter, const GroupMember& member,
                           std::optional<ScoreMixture> prior, const Usage& usage, bool has_survived,
                           const Interrupt& interrupt) {
  const auto shortening_life = [&] {
    const auto own = member.own->fetch_particles(interrupt);
    RandomStream random(member.key, member.flights_flown, Purpose::kSlopePoints);
    const auto points =
        systematic_resample(normalise(own->log_weights), kDangerSlopePoints, random);
    const Columns slopes =
        size_and_life_slopes(filter, member, usage, own->scores.select(points), interrupt);
    std::vector<double> direction(slopes.columns());
    for (std::size_t score = 0; score < direction.size(); ++score) {
      direction[score] = -slopes[score][1];
    }
    return direction;
  };
  if (!prior) {
    prior = ScoreMixture::standard(filter.model().score_kinds().size());
  }
  return propagate_map(
      filter.model(), member, member.own->observed_after(), has_survived,
      filter.transport(member.own, *std::move(prior), shortening_life, member.key, interrupt));
}

TransportMap fitted_current_state(const DamageModel& model, const GroupMember& member,
                                  const CoupledPosterior& coupled, bool has_survived) {
  return propagate_map(model, member, coupled.flight, has_survived,
                       gaussian_transport(model, coupled.particles));
}

}  // namespace fleettwin
