#include "models/filters/kalman_filter.h"

#include <algorithm>

#include "models/filters/online_filter.h"
#include "models/inference/diagnosis.h"
#include "models/probability/gaussian.h"

namespace fleettwin {
namespace {

class KalmanFilter final : public OnlineFilter {
 public:
  KalmanFilter(std::shared_ptr<const DamageModel> model,
               std::unique_ptr<const KalmanEquations> equations)
      : OnlineFilter(
            std::move(model),
            {.unsized_findings = false, .fleet_coupling = false, .pairwise_coupling = false}),
        equations_(std::move(equations)) {}

  Belief prior(std::size_t particle_count, StreamKey key) const override {
    Belief belief = Filter::prior(particle_count, key);
    belief.particles.moments = equations_->initial_moments();
    return belief;
  }

  Belief update(Belief belief, const Observation& observation, StreamKey key,
                const Interrupt& interrupt) const override {
    interrupt();
    belief.steps.push_back({observation});
    Particles& particles = belief.particles;
    std::vector<SensorValue> values = reject_stuck_values(belief.steps);

    // Predict.
    equations_->predict(observation.interval.flights, particles.moments);

    // Correct. A measured size is one more value of the first sensor, and overrides earlier ones.
    double least_size = 0;
    if (observation.is_sized()) {
      draw_states(key, particles);
      record_forecast(model(), model().parameters(particles.scores), belief);
      const Measurement measured = observation.main_measurement();
      if (!observation.is_quarantined ||
          measured.size > belief.steps.back().diagnosis.forecast[1]) {
        values.push_back({0, measured.size, measured.floored_sd()});
      }
    } else {
      least_size = least_known_size(belief.steps);
    }
    SensorDiagnosis corrected = equations_->correct(values, least_size, particles.moments);
    SensorDiagnosis& recorded = belief.steps.back().diagnosis.sensors;
    recorded = {std::move(corrected.forecasts), std::max(corrected.alarm, recorded.alarm)};
    draw_states(key, particles);

    record_parameters(model(), belief);
    if (observation.renewal != Renewal::kNone) {
      equations_->renew(particles.moments);
      draw_states(key, particles);
    }
    return belief;
  }

 private:
  // Common random numbers with exact moments, so that answers change smoothly from step to step.
  void draw_states(StreamKey key, Particles& particles) const {
    Columns standard = RandomStream(key, 0, Purpose::kRestart)
                           .normal_columns(particles.state.rows(), particles.state.columns());
    Gaussian::standard(standard.columns()).impose_on(standard);
    particles.state = equations_->states(particles.moments, standard);
  }

  std::unique_ptr<const KalmanEquations> equations_;
};

}  // namespace

std::shared_ptr<const Filter> make_kalman_filter(std::shared_ptr<const DamageModel> model,
                                                 std::unique_ptr<const KalmanEquations> equations) {
  return std::make_shared<KalmanFilter>(std::move(model), std::move(equations));
}

}  // namespace fleettwin
