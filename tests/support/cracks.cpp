#include "tests/support/cracks.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "models/filters/tempered_filter.h"
#include "models/inference/weights.h"

namespace fleettwin {

CrackOptions panel() {
  return {.initial_size = Prior::normal(9, 0.05),
          .critical_size = Prior::fixed(49.8),
          .geometry = Geometry::centre_crack(152.4),
          .reference_delta_k = 12,
          .log10_rate = Prior::normal(-4, 0.15),
          .exponent = Prior::normal(3, 0.3)};
}

CrackOptions exponential_crack() {
  return {.initial_size = Prior::fixed(1),
          .critical_size = Prior::fixed(100),
          .length_in_delta_k = 1 / std::numbers::pi,
          .log10_rate = Prior::fixed(-2),
          .exponent = Prior::fixed(2),
          .discrepancy = {.sd = 0}};
}

std::vector<Cycle> plain_flight(double load) {
  return {{.range = 1, .mean = 1, .count = load}};
}

GroupMember plain_member(const Filter& filter, std::size_t particles, std::uint64_t tail,
                         const std::vector<MeasuredSize>& measured,
                         const std::vector<Cycle>& flight) {
  const StreamKey key{.names = tail};
  const auto flights = [each = filter.model().summarise(flight)](std::uint32_t after,
                                                                 std::uint32_t until) {
    return make_interval(each.share(until - after, 1));
  };
  GroupMember member{key, std::make_shared<HeldPosterior>(filter.prior(particles, key)), 0,
                     flights};
  for (const MeasuredSize& next_size : measured) {
    inspect(filter, next_size, member);
  }
  return member;
}

void inspect(const Filter& filter, const MeasuredSize& next_size, GroupMember& member) {
  const auto [after_flight, size, sd] = next_size;
  const FlightInterval since = member.flights(member.own->observed_after(), after_flight);
  member.own = filter.update_posterior(*member.own, {after_flight, {{size, sd}}, since}, member.key,
                                       never_interrupt);
  member.flights_flown = std::max(member.flights_flown, after_flight);
}

std::vector<Cycle> varied_flight(std::size_t cycles, double typical_range, RandomStream& random) {
  const Columns scores = random.normal_columns(cycles, 2);
  std::vector<Cycle> flight(cycles);
  for (std::size_t i = 0; i < cycles; ++i) {
    flight[i] = {typical_range * std::exp(0.5 * scores[0][i]),
                 typical_range * (0.7 + scores[1][i])};
  }
  return flight;
}

std::vector<double> portable_uniforms(std::size_t count) {
  std::minstd_rand engine;
  engine.discard(2);
  std::vector<double> values(count);
  std::ranges::generate(values,
                        [&] { return static_cast<double>(engine()) / std::minstd_rand::modulus; });
  return values;
}

RandomStream test_stream(std::uint64_t seed) {
  return {{.seed = seed}, 0, Purpose::kPrior};
}

WeightedSample score_sample(const Particles& particles, std::size_t score) {
  return {particles.scores[score], normalise(particles.log_weights)};
}

WeightedSample size_sample(const DamageModel& model, const Particles& particles) {
  return {model.capped_sizes(model.parameters(particles.scores), particles.state),
          normalise(particles.log_weights)};
}

}  // namespace fleettwin
