#include "tests/bench/workload.h"

#include <cmath>

#include "server/twin/facts/flight_totals.h"
#include "tests/support/cracks.h"
#include "tests/support/requests.h"

namespace fleettwin {
namespace {

constexpr std::size_t kKindsOfFlight = 101;
constexpr double kTypicalRange = 21;

v1::FleetDefinition define(int tails, int control_points, std::uint32_t particles) {
  v1::FleetDefinition fleet = panel_fleet();
  fleet.clear_tails();
  for (int tail = 0; tail < tails; ++tail) {
    fleet.add_tails(Workload::name_of(tail));
  }
  const v1::ControlPoint panel = fleet.control_points(0);
  fleet.clear_control_points();
  for (int i = 0; i < control_points; ++i) {
    v1::ControlPoint& point = *fleet.add_control_points() = panel;
    point.set_name("panel-" + std::to_string(i));
    point.set_particles(particles);
    point.mutable_stress()->set_gain(1 - 0.02 * i);
  }
  return fleet;
}

v1::Samples gusts_of_an_hour(RandomStream& random) {
  constexpr int kSeconds = 3600;
  constexpr int kTaxi = 100;
  const Columns noise = random.normal_columns(kSeconds, 1);
  v1::Samples samples;
  double gust = 0;
  for (int second = 0; second < kSeconds; ++second) {
    gust = 0.5 * gust + noise[0][second];
    const bool is_flying = second >= kTaxi && second < kSeconds - kTaxi;
    samples.add_values(std::round(100 * (is_flying ? 50 + 4 * gust : gust / 4)) / 100);
  }
  return samples;
}

}  // namespace

Workload::Workload(int tails, int control_points, std::size_t cycles, std::uint32_t particles)
    : definition_(define(tails, control_points, particles)),
      model_(definition_),
      flights_(kKindsOfFlight) {
  RandomStream random = test_stream();
  FlightTotals all;
  for (v1::Flight& flight : flights_) {
    v1::Channel& channel = *flight.add_channels();
    channel.set_name("stress");
    for (const Cycle& cycle : varied_flight(cycles, kTypicalRange, random)) {
      channel.mutable_cycles()->add_ranges(std::round(100 * cycle.range) / 100);
      channel.mutable_cycles()->add_means(std::round(100 * cycle.mean) / 100);
      channel.mutable_cycles()->add_counts(1);
    }
    all += FlightTotals::of(flight, model_);
  }
  totals_ = all.loads;
  for (std::size_t kind = 0; kind < kKindsOfFlight; ++kind) {
    samples_.push_back(gusts_of_an_hour(random));
  }
}

v1::Flight Workload::sampled_flight(int tail, std::uint32_t number) const {
  v1::Flight made;
  made.set_tail(name_of(tail));
  made.set_number(number);
  made.set_hours(1);
  v1::Samples& samples = *made.add_channels()->mutable_samples() =
      samples_[(static_cast<std::size_t>(tail) * 7 + number) % samples_.size()];
  samples.set_values(0, number / 1e4);
  return made;
}

v1::Flight Workload::flight(int tail, std::uint32_t number) const {
  v1::Flight made = flights_[(static_cast<std::size_t>(tail) * 7 + number) % flights_.size()];
  made.set_tail(name_of(tail));
  made.set_number(number);
  return made;
}

std::vector<v1::Inspection> Workload::inspections(int tail, std::uint32_t after_flight) const {
  constexpr double kSd = 0.2;
  std::vector<v1::Inspection> all;
  for (const ControlPoint& point : model_.control_points) {
    const DamageModel& model = point.model();
    RandomStream own = test_stream(1 + tail).branch(all.size());
    Columns scores = own.normal_columns(1, model.score_kinds().size());
    const Columns shared = test_stream().branch(all.size()).normal_columns(1, scores.columns());
    for (std::size_t i = 0; i < scores.columns(); ++i) {
      scores[i][0] = std::sqrt(0.8) * shared[i][0] + std::sqrt(0.2) * scores[i][0];
    }
    const Columns parameters = model.parameters(scores);
    Columns state = model.initial_state(parameters);
    model.propagate_at_random(
        parameters, make_interval(totals_[all.size()].share(after_flight, kKindsOfFlight)), own,
        state);
    const double size = model.capped_sizes(parameters, state)[0] +
                        kSd * own.branch(after_flight).normal_columns(1, 1)[0][0];
    all.push_back(inspection(name_of(tail), after_flight, size, kSd));
    all.back().set_control_point(point.name);
  }
  return all;
}

}  // namespace fleettwin
