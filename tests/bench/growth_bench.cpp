// The growth kernels on one thread, through flights of 1,000 varied cycles. An item is one cycle of
// one particle, or one life.

#include <benchmark/benchmark.h>

#include <algorithm>

#include "models/filters/tempered_filter.h"
#include "models/prognosis/forecast.h"
#include "tests/bench/ratios.h"
#include "tests/support/cracks.h"
#include "tests/support/law_oracle.h"
#include "tests/support/law_trials.h"
#include "tests/support/process.h"
#include "tests/support/scalar_oracle.h"

namespace fleettwin::growth_bench {
namespace {

constexpr std::int64_t kParticles = 10'000;
constexpr std::int64_t kCycles = 1000;
constexpr double kTypicalRange = 33;
// About a median life under Paris's law.
constexpr std::int64_t kFlights = 250;

// The oracle's cheapest case: one std::pow and one square root a cycle.
CrackOptions bare_panel() {
  CrackOptions options = panel();
  options.geometry = Geometry::constant(1);
  options.discrepancy.sd = 0;
  return options;
}

std::vector<std::vector<Cycle>> varied_flights(std::size_t count) {
  RandomStream random = test_stream();
  std::vector<std::vector<Cycle>> flights(count);
  std::ranges::generate(flights, [&] { return varied_flight(kCycles, kTypicalRange, random); });
  return flights;
}

// Every iteration is a first flight, because a failed crack would cost nothing.
template <class Fly>
void time_oracle(benchmark::State& timer, const CrackOptions& options, const Fly& fly) {
  constexpr std::int64_t kSample = 1000;
  const auto model = make_crack_model(options);
  const Columns parameters = model->parameters(draw_prior(*model, kSample, {}).scores);
  const std::vector<Cycle> flight = varied_flights(1).front();
  while (timer.KeepRunning()) {
    for (std::size_t i = 0; i < kSample; ++i) {
      benchmark::DoNotOptimize(fly(parameters, i, flight));
    }
  }
  timer.SetItemsProcessed(timer.iterations() * kSample * kCycles);
}

void plain_loop(benchmark::State& timer, const CrackOptions& options) {
  time_oracle(timer, options, [&](const Columns& parameters, std::size_t i, const auto& flight) {
    ScalarCrack crack(options, parameters, i);
    crack.fly(flight);
    return crack.size();
  });
}

void law_oracle(benchmark::State& timer, const CrackOptions& options) {
  time_oracle(timer, options, [&](const Columns& parameters, std::size_t i, const auto& flight) {
    LawOracle crack(options, parameters[0][i], parameters[2][i], parameters[3][i]);
    crack.fly(flight);
    return crack.size();
  });
}

// Each flight is summed, and then every crack is grown by it.
void fast_path(benchmark::State& timer, const CrackOptions& options, std::int64_t count) {
  const auto model = make_crack_model(options);
  const Particles particles = draw_prior(*model, kParticles, {});
  const auto flights = varied_flights(count);
  while (timer.KeepRunning()) {
    const Columns parameters = model->parameters(particles.scores);
    Columns state = particles.state;
    LoadTotals totals;
    for (const auto& flight : flights) {
      totals = model->summarise_after(flight, totals.carryover);
      benchmark::DoNotOptimize(model->propagate(parameters, make_interval(totals), {}, state));
    }
  }
  timer.SetItemsProcessed(timer.iterations() * count * kParticles * kCycles);
}

void numba(benchmark::State& timer, const char* law) {
  while (timer.KeepRunning()) {
    const Outcome peer = Process("/usr/bin/python3", {"tests/bench/numba_peer.py", law}).wait();
    if (peer.status != 0) {
      timer.SkipWithError(("deploy/install.sh bench installs the peer. " + peer.err).c_str());
      return;
    }
    timer.SetIterationTime(std::stod(peer.out) * kParticles * kCycles);
  }
  timer.SetItemsProcessed(kParticles * kCycles);
}

void life_distribution(benchmark::State& timer, bool is_stepped) {
  constexpr std::int64_t kLives = 2000;
  const auto model = make_crack_model(panel());
  const Particles particles = draw_prior(*model, kLives, {});
  std::vector<FlightInterval> intervals;
  LoadTotals all;
  for (const auto& flight : varied_flights(kFlights)) {
    intervals.push_back(make_interval(model->summarise(flight)));
    all += model->summarise(flight);
  }
  const auto step_each_flight = [&] {
    const Columns parameters = model->parameters(particles.scores);
    Columns state = particles.state;
    std::vector<double> lives(kLives);
    for (const FlightInterval& interval : intervals) {
      std::ranges::transform(
          lives, model->propagate(parameters, interval, {}, state), lives.begin(),
          [](double life, double log_survival) { return life + (log_survival < 0 ? 0 : 1); });
    }
    return WeightedSample(lives, std::vector(kLives, 1.0 / kLives));
  };
  while (timer.KeepRunning()) {
    benchmark::DoNotOptimize(
        is_stepped
            ? step_each_flight()
            : Forecast(*model, particles, {}, 0, 0, {}).remaining_flights(Usage::recorded(all)));
  }
  timer.SetItemsProcessed(timer.iterations() * kLives);
}

void as_peer(benchmark::internal::Benchmark* benchmark) {
  benchmark->Iterations(1)->UseManualTime();
}

BENCHMARK_CAPTURE(plain_loop, paris, panel());
BENCHMARK_CAPTURE(plain_loop, bare, bare_panel());
BENCHMARK_CAPTURE(law_oracle, nasgro, sampled_laws().at("nasgro"));
BENCHMARK_CAPTURE(law_oracle, wheeler, sampled_laws().at("paris_wheeler"));
BENCHMARK_CAPTURE(fast_path, paris, panel(), kFlights);
BENCHMARK_CAPTURE(fast_path, nasgro, sampled_laws().at("nasgro"), 10);
BENCHMARK_CAPTURE(fast_path, wheeler, sampled_laws().at("paris_wheeler"), 10);
BENCHMARK_CAPTURE(numba, paris, "paris")->Apply(as_peer);
BENCHMARK_CAPTURE(numba, nasgro, "nasgro")->Apply(as_peer);
BENCHMARK_CAPTURE(numba, wheeler, "wheeler")->Apply(as_peer);
BENCHMARK_CAPTURE(life_distribution, stepped, true);
BENCHMARK_CAPTURE(life_distribution, direct, false);

}  // namespace

void report_ratios() {
  report(
      {"Paris, over the plain loop on the same model", "plain_loop/paris", "fast_path/paris", 500});
  report({"Paris, over the plain loop on the barest model", "plain_loop/bare", "fast_path/paris",
          500});
  for (const std::string law : {"nasgro", "wheeler"}) {
    report({law + ", over its scalar oracle", "law_oracle/" + law, "fast_path/" + law, 5});
  }
  for (const std::string law : {"paris", "nasgro", "wheeler"}) {
    report({law + ", over Numba", "numba/" + law, "fast_path/" + law, 1});
  }
  report({"a life distribution, over stepping 250 flights", "life_distribution/stepped",
          "life_distribution/direct", 10});
}

}  // namespace fleettwin::growth_bench
