#include "server/twin/answers/twin_answer.h"

#include "models/inference/weights.h"
#include "server/twin/answers/distributions.h"
#include "server/twin/answers/history.h"
#include "server/twin/answers/records_answer.h"
#include "server/twin/answers/sensor_answer.h"
#include "server/twin/answers/tail_answer.h"

namespace fleettwin {
namespace {

void add_parameters(const ControlPointEstimate& estimate, std::span<const double> levels,
                    v1::ControlPointTwin& answer) {
  const Forecast& forecast = estimate.forecast();
  const DamageModel& model = forecast.model();
  const StreamKey key = estimate.member().key;
  const Particles drawn = draw_prior(model, forecast.weights().size(), key);
  const Columns priors = model.named_parameters(model.parameters(drawn.scores), drawn.state);
  const std::vector<double> weights = normalise(drawn.log_weights);
  const auto names = model.parameter_names();
  for (std::size_t i = 0; i < names.size(); ++i) {
    auto& parameter = *answer.add_parameters();
    parameter.set_name(names[i]);
    *parameter.mutable_distribution() = describe(forecast.parameter(i), levels);
    *parameter.mutable_prior() = describe(WeightedSample(priors[i], weights), levels);
  }
  *answer.mutable_critical_size() = describe(
      WeightedSample(model.critical_sizes(forecast.parameters()), forecast.weights()), levels);
}

void add_load_model(const ControlPointEstimate& estimate, v1::ControlPointTwin& answer) {
  if (const auto* load_model = estimate.filter().model().capabilities().load_model) {
    for (const auto& [name, value] : load_model->load_statistics(estimate.past_usage())) {
      v1::NamedValue& statistic = *answer.add_load_model();
      statistic.set_name(name);
      statistic.set_value(value);
    }
  }
}

}  // namespace

v1::Twin answer_twin(const FleetState& fleet, const TailTwin& twin, std::span<const double> levels,
                     const Interrupt& interrupt) {
  const ServiceClock clock(fleet, twin);
  auto all = answer_tail<v1::Twin>(
      fleet, twin, clock, [&](std::size_t index, v1::ControlPointTwin& answer) {
        const ControlPointEstimate estimate(fleet, twin, index, {}, interrupt);
        const Forecast& forecast = estimate.forecast();
        *answer.mutable_crack_size() = describe(forecast.crack_size(), levels);
        *answer.mutable_own_crack_size() =
            describe(estimate.forecast_uncoupled(interrupt).crack_size(), levels);

        add_parameters(estimate, levels, answer);
        *answer.mutable_history() =
            describe_history(twin, index, estimate, clock, levels, interrupt);
        add_load_model(estimate, answer);
        *answer.mutable_damage() = describe_damage(*twin.fleet, index);
        add_sensors(twin, index, answer);
        add_events(twin, index, 0, *answer.mutable_events());
        answer.set_missing_flights(estimate.missing_flights());
        answer.set_effective_particles(estimate.effective_particles());
        const CouplingGroup* group = fleet.coupling_group(twin.tail, index);
        if (const auto correlation =
                group != nullptr ? group->coupler->correlation() : std::nullopt) {
          answer.set_rho(correlation->rho.mean);
          answer.set_discrepancy_rho(correlation->discrepancy_rho.mean);
        }
        if (const auto probability = estimate.rogue_probability()) {
          answer.set_rogue_probability(*probability);
        }
        return estimate.flags();
      });
  // They are shown even where the computation has failed.
  for (int index = 0; index < all.control_points_size(); ++index) {
    add_records(fleet, twin, index, clock, *all.mutable_control_points(index));
  }
  return all;
}

v1::WatchFleetResponse answer_changes(const FleetState& fleet, Sequence seen) {
  v1::WatchFleetResponse changes;
  changes.set_sequence(fleet.record.sequence);
  changes.set_whole_fleet(fleet.last_fleetwide_change > seen);
  for (const auto& [tail, twin] : fleet.tails) {
    if (std::max(twin->loads.sequence, twin->rejudged_at) > seen) {
      changes.add_changed_tails(tail);
    }
    for (std::size_t index = 0; index < twin->points.size(); ++index) {
      add_events(*twin, index, seen, *changes.mutable_events());
    }
  }
  return changes;
}

}  // namespace fleettwin
