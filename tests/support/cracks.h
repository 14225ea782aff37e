#pragma once

// Crack models and loads that several tests use.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "models/coupling/coupler.h"
#include "models/damage/crack/crack_model.h"
#include "models/filters/tempered_filter.h"
#include "models/probability/random_stream.h"
#include "models/probability/weighted_sample.h"

namespace fleettwin {

/// A centre-cracked aluminium panel with every default setting.
CrackOptions panel();

/// A crack with a closed form: an exponent of 2 and a constant factor make
///
///     ln size = ln initial_size + 10^log10_rate × load,
///
/// where each plain_flight() has a load of one. All its priors are fixed until a test says more.
CrackOptions exponential_crack();
std::vector<Cycle> plain_flight(double load = 1);

/// The filter that a crack gets in the server.
inline std::shared_ptr<const Filter> tempered(std::shared_ptr<const DamageModel> model) {
  return make_tempered_filter(std::move(model));
}

struct MeasuredSize {
  std::uint32_t after_flight;
  double size;
  double sd;
};

/// A tail that flies equal flights, plain ones by default, with its measured sizes filtered. It has
/// flown up to the last of them.
GroupMember plain_member(const Filter& filter, std::size_t particles, std::uint64_t tail,
                         const std::vector<MeasuredSize>& measured,
                         const std::vector<Cycle>& flight = plain_flight());

/// Gives the member one more measured size.
void inspect(const Filter& filter, const MeasuredSize& next_size, GroupMember& member);

/// Cycles with lognormal ranges about `typical_range`, and means on both sides of zero.
std::vector<Cycle> varied_flight(std::size_t cycles, double typical_range, RandomStream& random);

RandomStream test_stream(std::uint64_t seed = 0);
/// Uniform variates that tests/oracles can draw too.
std::vector<double> portable_uniforms(std::size_t count);

/// The distribution of one score of weighted particles.
WeightedSample score_sample(const Particles& particles, std::size_t score);
/// The distribution of their crack size.
WeightedSample size_sample(const DamageModel& model, const Particles& particles);

}  // namespace fleettwin
