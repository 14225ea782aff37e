#include "server/twin/answers/history.h"

#include "models/inference/particle_filter.h"
#include "models/inference/replay.h"
#include "models/inference/weights.h"
#include "models/prognosis/member_forecast.h"

namespace fleettwin {
namespace {

constexpr std::uint32_t kMostSteps = 32;
// A stepwise or an online model's past is filtered again, with no more particles than this.
constexpr std::size_t kMostRefiltered = 1000;

class History {
 public:
  History(const TailTwin& twin, std::size_t index, const Estimate& estimate,
          std::span<const double> levels)
      : twin_(&twin),
        index_(index),
        estimate_(&estimate),
        model_(&estimate.forecast().model()),
        steps_(estimate.member().own->steps),
        levels_(levels) {}

  // Today's particles, from entry into service.
  void replay_all() {
    const Coupled coupled{estimate_->replayable(), estimate_->member().own->observed_after()};
    const Particles& today = coupled.particles;
    const Replay lives = replay(*model_, steps_, today.scores);
    const Forecast survivors = forecast_member(*model_, estimate_->member(), &coupled);
    const auto add_lives = [&](std::uint32_t flight, const Columns& state) {
      add(flight, lives.parameters, state, survivors.weights());
    };
    std::uint32_t start = 0;
    for (std::size_t leg = 0; leg < steps_.size(); ++leg) {
      const Observation& observation = steps_[leg].observation;
      const std::uint32_t end = observation.after_flight;
      if (start < end && observation.loads_known) {
        add_lives(start, lives.states[leg]);
        const Usage usage = twin_->usage_until(index_, end);
        for (auto flight = next_stop(start); flight < end; flight = next_stop(flight)) {
          // The whole leg's noise applies to its part.
          FlightInterval part = twin_->interval(index_, start, flight, usage);
          part.scatter = observation.interval.scatter;
          part.flights = observation.interval.flights;
          Columns state = lives.states[leg];
          model_->propagate(lives.parameters, part, lives.noise[leg], state);
          add_lives(flight, state);
        }
      }
      start = end;
    }
    add_lives(start, lives.states.back());
    for (std::uint32_t flight = start; flight < twin_->flights_flown;) {
      flight = std::min(next_stop(flight), twin_->flights_flown);
      add_lives(flight, prognose(*model_, today,
                                 twin_->interval(index_, start, flight, estimate_->past_usage()),
                                 start, estimate_->member().key)
                            .state);
    }
  }

  // Resampling has cut such particles off from their past, so the filter runs again.
  void refilter(const Interrupt& interrupt) {
    const Particles today = estimate_->replayable();
    const StreamKey key = estimate_->member().key;
    Belief belief = draw_prior(*model_, std::min(today.scores.rows(), kMostRefiltered), key);
    const std::size_t stride = steps_.size() / 2 / kMostSteps + 1;
    std::uint32_t start = 0;
    for (std::size_t leg = 0; leg < steps_.size(); ++leg) {
      const Observation& observation = steps_[leg].observation;
      const std::uint32_t end = observation.after_flight;
      const auto is_notable = [](const Step& step) {
        return step.observation.is_inspection() || step.observation.renewal != Renewal::kNone ||
               step.diagnosis.verdict.alarm != Alarm::kNone;
      };
      const bool is_shown = leg % stride == 0 || is_notable(steps_[leg - 1]) ||
                            end - start > LoadHistory::kBlockFlights;
      if (is_shown && start < end && observation.loads_known) {
        walk(belief.particles, start, end - 1, twin_->usage_until(index_, end));
      }
      belief = assimilate(*model_, std::move(belief), observation, key, interrupt);
      start = end;
    }
    walk(today, start, twin_->flights_flown - std::min(twin_->flights_flown, 1U),
         estimate_->past_usage());
    if (const Forecast& now = estimate_->forecast(); start < twin_->flights_flown) {
      add(twin_->flights_flown, now.parameters(), now.state_after(0, {}), now.weights());
    }
  }

  google::protobuf::RepeatedPtrField<v1::CrackSizeAt> take() { return std::move(moments_); }

 private:
  // Stops are at the ends of the load history's blocks.
  std::uint32_t next_stop(std::uint32_t flight) const {
    const std::uint32_t blocks = twin_->flights_flown / LoadHistory::kBlockFlights;
    const std::uint32_t stride = (blocks / kMostSteps + 1) * LoadHistory::kBlockFlights;
    return (flight / stride + 1) * stride;
  }

  void add(std::uint32_t flight, const Columns& parameters, const Columns& state,
           std::span<const double> weights) {
    *moments_.Add() = describe_moment(*model_, flight, parameters, state, weights, levels_);
  }

  // Adds `start`, and every stop from there to `last`.
  void walk(Particles particles, std::uint32_t start, std::uint32_t last, const Usage& usage) {
    const Columns parameters = model_->parameters(particles.scores);
    const std::vector<double> weights = normalise(particles.log_weights);
    add(start, parameters, particles.state, weights);
    for (std::uint32_t from = start; next_stop(from) <= last; from = next_stop(from)) {
      particles.state =
          prognose(*model_, particles, twin_->interval(index_, from, next_stop(from), usage), from,
                   estimate_->member().key)
              .state;
      add(next_stop(from), parameters, particles.state, weights);
    }
  }

  const TailTwin* twin_;
  std::size_t index_;
  const Estimate* estimate_;
  const DamageModel* model_;
  std::span<const Step> steps_;
  std::span<const double> levels_;
  google::protobuf::RepeatedPtrField<v1::CrackSizeAt> moments_;
};

}  // namespace

google::protobuf::RepeatedPtrField<v1::CrackSizeAt> describe_history(const TailTwin& twin,
                                                                     std::size_t index,
                                                                     const Estimate& estimate,
                                                                     std::span<const double> levels,
                                                                     const Interrupt& interrupt) {
  History history(twin, index, estimate, levels);
  if (const ModelTraits& traits = estimate.forecast().model().traits();
      traits.is_stepwise || traits.is_online()) {
    history.refilter(interrupt);
  } else {
    history.replay_all();
  }
  return history.take();
}

}  // namespace fleettwin
