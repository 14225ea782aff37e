#include "models/filters/liu_west_filter.h"

#include <algorithm>
#include <cmath>

#include "models/filters/online_filter.h"
#include "models/filters/progressive_correction.h"
#include "models/filters/sensor_screening.h"
#include "models/inference/diagnosis.h"
#include "models/inference/likelihood.h"
#include "models/inference/restart.h"
#include "models/inference/weights.h"

namespace fleettwin {
namespace {

class LiuWestFilter final : public OnlineFilter {
 public:
  LiuWestFilter(std::shared_ptr<const DamageModel> model, double bandwidth)
      : OnlineFilter(std::move(model), {.pairwise_coupling = false}), bandwidth_(bandwidth) {}

  Belief update(Belief belief, const Observation& observation, StreamKey key,
                const Interrupt& interrupt) const override {
    interrupt();
    RandomStream random = observation.random(key, Purpose::kDiagnosis);
    belief.steps.push_back({observation, {.is_assimilated = observation.can_reweight()}});

    propagate(observation.interval, belief.particles, random);

    // Each of these reweights, resamples and moves.
    if (!observation.sensor_values.empty()) {
      assimilate_reading(belief, random);
    }
    if (observation.is_inspection()) {
      assimilate_finding(belief, random);
    }

    record_parameters(model(), belief);
    if (observation.renewal != Renewal::kNone) {
      const RenewalCapability& part = *model().capabilities().renewal;
      Columns& state = belief.particles.state;
      part.renew(observation.renewal,
                 random.normal_columns(state.rows(), part.renewal_noise_count()).values(), state);
    }
    return belief;
  }

 private:
  const SensorCapability& sensors() const { return *model().capabilities().sensors; }

  void propagate(const FlightInterval& interval, Particles& particles, RandomStream& random) const {
    const std::vector<double> log_survivals = sensors().propagate_to_observation(
        model().parameters(particles.scores), interval, random, particles.state);
    std::vector<double> survivors = reweight(particles.log_weights, log_survivals, 1);
    if (model().description().survival_is_evidence &&
        log_sum_exp(survivors) - log_sum_exp(particles.log_weights) >
            std::log(kLeastSurvivingShare)) {
      particles.log_weights = std::move(survivors);
    }
  }

  void assimilate(const StateLikelihood& likelihood, Belief& belief, RandomStream& random) const {
    if (!correct_progressively(model(), likelihood, bandwidth_, belief.particles, random)) {
      belief.steps.back().diagnosis.converged = false;
    }
  }

  void assimilate_reading(Belief& belief, RandomStream& random) const {
    const ScreenedReading reading = screen_reading(model(), belief);
    if (reading.restarts) {
      restart_log_uniform(belief, random);
    }
    const auto likelihood = [&](const Columns& parameters, const Columns& state) {
      return log_likelihood(sensors(), reading.accepted, parameters, state);
    };
    assimilate(likelihood, belief, random);
  }

  // From the least possible main size to the largest, so that the reading alone decides.
  void restart_log_uniform(Belief& belief, RandomStream& random) const {
    const Columns when_new = model().initial_state(model().parameters(belief.particles.scores));
    const double least =
        std::max(std::ranges::min(model().main_sizes(when_new)), least_known_size(belief.steps));
    std::vector<double> sizes(when_new.rows());
    random.fill_uniform(sizes);
    for (double& size : sizes) {
      size = least * std::pow(model().largest_size() / least, size);
    }
    model().set_size(kMainSize, sizes, belief.particles.state);
    belief.steps.back().diagnosis.restarts = true;
  }

  void assimilate_finding(Belief& belief, RandomStream& random) const {
    Particles& particles = belief.particles;
    FilterStep& step = belief.steps.back();
    Fit fit = step.observation.has_crack() ? Fit::kCrackIsLonger : Fit::kExplained;
    if (step.observation.loads_known) {
      record_forecast(model(), model().parameters(particles.scores), belief);
    }
    if (step.observation.can_reweight()) {
      const Particles predicted = particles;
      const auto likelihood = [&](const Columns& /*parameters*/, const Columns& state) {
        return log_likelihood(step.observation, model().sizes(state));
      };
      assimilate(likelihood, belief, random);
      fit = check_fit(step, model().sizes(particles.state), normalise(particles.log_weights));
      if (fit == Fit::kCrackIsShorter) {
        particles = predicted;
        step.diagnosis.is_assimilated = false;
      }
    }
    if (fit != Fit::kExplained) {
      const bool has_earlier_size = belief.steps.size() > 1 && !step.diagnosis.restarts;
      const Columns noise =
          random.normal_columns(particles.state.rows(), restart_noise_count(step.observation));
      restart(model(), step.observation, restart_floor(step.observation, has_earlier_size),
              model().parameters(particles.scores), noise.values(), particles.state);
      step.diagnosis.restarts = true;
    }
  }

  double bandwidth_;
};

}  // namespace

std::shared_ptr<const Filter> make_liu_west_filter(std::shared_ptr<const DamageModel> model,
                                                   double bandwidth) {
  return std::make_shared<LiuWestFilter>(std::move(model), bandwidth);
}

double liu_west_bandwidth(double discount) {
  const double shrinkage = (3 * discount - 1) / (2 * discount);
  return std::sqrt(1 - shrinkage * shrinkage);
}

}  // namespace fleettwin
