// How far each kernel is from the machine's arithmetic limit: its time for one item, in the
// multiply-adds that the vector units could have done meanwhile.

#include <benchmark/benchmark.h>

#include "models/filters/tempered_filter.h"
#include "models/loads/power_sum_kernel.h"
#include "tests/bench/ratios.h"
#include "tests/support/cracks.h"
#include "tests/support/law_trials.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tests/bench/kernel_bench.cpp"
#include <hwy/foreach_target.h>

#include "models/probability/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace fleettwin::HWY_NAMESPACE {

// Twelve chains keep every pipeline full. Returns how many it did.
std::int64_t multiply_and_add(double factor, double& sum) {
  constexpr std::int64_t kRounds = 10'000;
  std::array<Vector, 12> chains{};
  for (std::size_t i = 0; i < chains.size(); ++i) {
    chains[i] = splat(factor * static_cast<double>(i));
  }
  for (std::int64_t round = 0; round < kRounds; ++round) {
#pragma GCC unroll 12
    for (Vector& chain : chains) {
      chain = hn::MulAdd(chain, splat(factor), splat(1));
    }
  }
  for (const Vector& chain : chains) {
    sum += hn::GetLane(chain);
  }
  return kRounds * std::ssize(chains) * static_cast<std::int64_t>(lane_count());
}

}  // namespace fleettwin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fleettwin::kernel_bench {
namespace {

HWY_EXPORT(multiply_and_add);

constexpr std::int64_t kCycles = 1000;

void kernel_limit(benchmark::State& timer) {
  std::int64_t done = 0;
  while (timer.KeepRunning()) {
    double sum = 0;
    done += HWY_DYNAMIC_DISPATCH(multiply_and_add)(0.5, sum);
    benchmark::DoNotOptimize(sum);
  }
  timer.SetItemsProcessed(done);
}

void kernel_powers(benchmark::State& timer) {
  const std::vector<double> values = portable_uniforms(kCycles);
  while (timer.KeepRunning()) {
    benchmark::DoNotOptimize(sum_of_powers(values, values, 3));
  }
  timer.SetItemsProcessed(timer.iterations() * kCycles);
}

void kernel_held(benchmark::State& timer, const char* law) {
  const auto model = make_crack_model(sampled_laws().at(law));
  RandomStream random = test_stream();
  const std::vector<Cycle> flight = varied_flight(kCycles, 33, random);
  std::int64_t done = 0;
  while (timer.KeepRunning()) {
    done += kCycles * std::ssize(model->summarise(flight).sums);
  }
  timer.SetItemsProcessed(done);
}

void kernel_growth(benchmark::State& timer) {
  constexpr std::int64_t kParticles = 10'000;
  constexpr std::int64_t kFlights = 250;
  const auto model = make_crack_model(panel());
  const Particles particles = draw_prior(*model, kParticles, {});
  const Columns parameters = model->parameters(particles.scores);
  RandomStream random = test_stream();
  const FlightInterval flight = make_interval(model->summarise(varied_flight(kCycles, 33, random)));
  while (timer.KeepRunning()) {
    Columns state = particles.state;
    for (std::int64_t flown = 0; flown < kFlights; ++flown) {
      benchmark::DoNotOptimize(model->propagate(parameters, flight, {}, state));
    }
  }
  timer.SetItemsProcessed(timer.iterations() * kParticles * kFlights);
}

BENCHMARK(kernel_limit);
BENCHMARK(kernel_powers);
BENCHMARK_CAPTURE(kernel_held, nasgro, "nasgro");
BENCHMARK_CAPTURE(kernel_held, wheeler, "paris_wheeler");
BENCHMARK(kernel_growth);

}  // namespace

void report_ratios() {
  report({"a multiply-add: one cycle at one exponent", "kernel_powers", "kernel_limit"});
  report(
      {"a multiply-add: one cycle of a held NASGRO crack", "kernel_held/nasgro", "kernel_limit"});
  report(
      {"a multiply-add: one cycle of a held Wheeler crack", "kernel_held/wheeler", "kernel_limit"});
  report({"a multiply-add: one flight of a particle", "kernel_growth", "kernel_limit"});
  report({"a multiply-add: one step of a wing's particle", "wing_by_column", "kernel_limit"});
}

}  // namespace fleettwin::kernel_bench
#endif
