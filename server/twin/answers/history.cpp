#include "server/twin/answers/history.h"

#include "models/inference/replay.h"
#include "models/inference/weights.h"
#include "models/prognosis/member_forecast.h"
#include "server/twin/answers/distributions.h"

namespace fleettwin {
namespace {

constexpr std::uint32_t kMostShown = 32;
// Where the past must be filtered again, it is with no more particles than this.
constexpr std::size_t kMostRefiltered = 1000;

class History {
 public:
  History(const TailTwin& twin, std::size_t index, const ControlPointEstimate& estimate,
          const ServiceClock& clock, std::span<const double> levels)
      : twin_(&twin),
        clock_(&clock),
        index_(index),
        estimate_(&estimate),
        model_(&estimate.forecast().model()),
        steps_(estimate.member().own->steps),
        levels_(levels) {}

  // The smoothing distribution: the paths of today's particles, from entry into service.
  void add_smoothed(const Particles& today, const Replay& paths) {
    const GroupMember& member = estimate_->member();
    const Forecast survivors =
        forecast_member(*model_, member, today, member.own->observed_after());
    const auto add_state = [&](std::uint32_t flight, const Columns& state) {
      add(flight, paths.parameters, state, survivors.weights());
    };
    std::uint32_t start = twin_->points[index_].life->fitted_at;
    for (std::size_t step_index = 0; step_index < steps_.size(); ++step_index) {
      const Observation& observation = steps_[step_index].observation;
      const std::uint32_t end = observation.after_flight;
      if (start < end && observation.loads_known) {
        add_state(start, paths.states[step_index]);
        const Usage usage = twin_->usage_until(index_, end);
        for (auto flight = next_shown(start); flight < end; flight = next_shown(flight)) {
          // The whole interval's noise applies to its part.
          FlightInterval part = twin_->interval(index_, start, flight, usage);
          part.scatter = observation.interval.scatter;
          part.flights = observation.interval.flights;
          part.are_doubts_drawn = observation.interval.are_doubts_drawn;
          Columns state = paths.states[step_index];
          model_->propagate(paths.parameters, part, paths.noise[step_index], state);
          add_state(flight, state);
        }
      }
      start = end;
    }
    add_state(start, paths.states.back());
    for (std::uint32_t flight = start; flight < twin_->age;) {
      flight = std::min(next_shown(flight), twin_->age);
      add_state(flight, prognose(*model_, today, member.flights(start, flight), start, member.key));
    }
  }

  // The filtering distribution, for particles whose paths were not kept.
  void add_filtered(const Particles& today, const Interrupt& interrupt) {
    const Filter& filter = estimate_->filter();
    const StreamKey key = estimate_->member().key;
    Belief belief = filter.prior(std::min(today.scores.rows(), kMostRefiltered), key);
    const std::size_t stride = steps_.size() / 2 / kMostShown + 1;
    std::uint32_t start = twin_->points[index_].life->fitted_at;
    for (std::size_t step_index = 0; step_index < steps_.size(); ++step_index) {
      const Observation& observation = steps_[step_index].observation;
      const std::uint32_t end = observation.after_flight;
      const auto is_notable = [](const FilterStep& step) {
        return step.observation.is_inspection() || step.observation.renewal != Renewal::kNone ||
               step.diagnosis.sensors.alarm != Alarm::kNone;
      };
      const bool is_shown = step_index % stride == 0 || is_notable(steps_[step_index - 1]) ||
                            end - start > LoadHistory::kBlockFlights;
      if (is_shown && start < end && observation.loads_known) {
        add_propagated(belief.particles, start, end - 1, twin_->usage_until(index_, end));
      }
      belief = filter.update(std::move(belief), observation, key, interrupt);
      start = end;
    }
    add_propagated(today, start, twin_->age - std::min(twin_->age, 1U), estimate_->past_usage());
    if (const Forecast& now = estimate_->forecast(); start < twin_->age) {
      add(twin_->age, now.parameters(), now.state_after(0, {}), now.weights());
    }
  }

  google::protobuf::RepeatedPtrField<v1::CrackSizeAt> take() { return std::move(sizes_); }

 private:
  // The flights that are shown are at the ends of the load history's blocks.
  std::uint32_t next_shown(std::uint32_t flight) const {
    const std::uint32_t blocks = twin_->age / LoadHistory::kBlockFlights;
    const std::uint32_t stride = (blocks / kMostShown + 1) * LoadHistory::kBlockFlights;
    return (flight / stride + 1) * stride;
  }

  void add(std::uint32_t flight, const Columns& parameters, const Columns& state,
           std::span<const double> weights) {
    v1::CrackSizeAt& size = *sizes_.Add() =
        describe_size_at(*model_, twin_->number_at(flight), parameters, state, weights, levels_);
    *size.mutable_at() = clock_->at(flight);
  }

  // Adds `start`, and every flight that is shown from there to `last`.
  void add_propagated(Particles particles, std::uint32_t start, std::uint32_t last,
                      const Usage& usage) {
    const Columns parameters = model_->parameters(particles.scores);
    const std::vector<double> weights = normalise(particles.log_weights);
    add(start, parameters, particles.state, weights);
    for (std::uint32_t from = start; next_shown(from) <= last; from = next_shown(from)) {
      particles.state =
          prognose(*model_, particles, twin_->interval(index_, from, next_shown(from), usage), from,
                   estimate_->member().key);
      add(next_shown(from), parameters, particles.state, weights);
    }
  }

  const TailTwin* twin_;
  const ServiceClock* clock_;
  std::size_t index_;
  const ControlPointEstimate* estimate_;
  const DamageModel* model_;
  std::span<const FilterStep> steps_;
  std::span<const double> levels_;
  google::protobuf::RepeatedPtrField<v1::CrackSizeAt> sizes_;
};

}  // namespace

google::protobuf::RepeatedPtrField<v1::CrackSizeAt> describe_history(
    const TailTwin& twin, std::size_t index, const ControlPointEstimate& estimate,
    const ServiceClock& clock, std::span<const double> levels, const Interrupt& interrupt) {
  History history(twin, index, estimate, clock, levels);
  const Particles today = estimate.fetch_exact_particles(interrupt);
  if (const auto paths = estimate.filter().smoothed_paths(estimate.member().own->steps, today)) {
    history.add_smoothed(today, *paths);
  } else {
    history.add_filtered(today, interrupt);
  }
  return history.take();
}

}  // namespace fleettwin
