// The example wing through 10,000 measured loads, on one thread. An item is one step of one
// particle.

#include <benchmark/benchmark.h>

#include "models/filters/tempered_filter.h"
#include "models/prognosis/forecast.h"
#include "tests/bench/ratios.h"
#include "tests/support/wings.h"

namespace fleettwin::wing_bench {
namespace {

constexpr std::int64_t kParticles = 10'000;
constexpr std::int64_t kSteps = 10'000;

void wing_by_particle(benchmark::State& timer) {
  const WingOptions wing = example_wing();
  const std::vector<double> loads = wing_loads(kSteps, 0);
  while (timer.KeepRunning()) {
    ScalarWing particle(wing, ScalarWing::Stress::kSurrogate, timer.iterations());
    for (const double load : loads) {
      particle.step(load);
    }
    benchmark::DoNotOptimize(particle.size);
  }
  timer.SetItemsProcessed(timer.iterations() * kSteps);
}

void wing_by_column(benchmark::State& timer) {
  const auto model = make_network_model(wing_network(example_wing()));
  const Particles particles = draw_prior(*model, kParticles, {});
  const FlightInterval interval = make_interval(model->summarise(cycles_of(wing_loads(kSteps, 0))));
  while (timer.KeepRunning()) {
    benchmark::DoNotOptimize(prognose(*model, particles, interval, 0, {}));
  }
  timer.SetItemsProcessed(timer.iterations() * kParticles * kSteps);
}

BENCHMARK(wing_by_particle)->Unit(benchmark::kMillisecond);
BENCHMARK(wing_by_column)->Unit(benchmark::kMillisecond);

}  // namespace

void report_ratios() {
  report({"the wing by columns over one particle at a time", "wing_by_particle", "wing_by_column",
          20});
}

}  // namespace fleettwin::wing_bench
