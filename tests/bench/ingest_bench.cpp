// Loads into the real server. The gateways and the readers share its cores.

#include <benchmark/benchmark.h>
#include <fmt/os.h>

#include <algorithm>
#include <atomic>
#include <thread>

#include "models/filters/tempered_filter.h"
#include "server/store/sqlite_journal.h"
#include "server/twin/facts/flight_assembler.h"
#include "server/twin/facts/flight_totals.h"
#include "server/twin/screening/stored_flight.h"
#include "server/twin/screening/tail_screening.h"
#include "tests/bench/ratios.h"
#include "tests/bench/workload.h"
#include "tests/support/requests.h"
#include "tests/support/test_server.h"

namespace fleettwin::ingest_bench {
namespace {

constexpr int kGateways = 100;
constexpr std::size_t kCycles = 500;

// An item is one cycle of one particle.
void from_csv(benchmark::State& timer) {
  constexpr std::int64_t kParticles = 10'000;
  constexpr std::uint32_t kFlights = 1000;
  constexpr std::int64_t kCyclesEach = 1000;
  const Workload workload(1, 1, kCyclesEach, kParticles);
  const ScratchFolder folder;
  const std::string file = folder.path() / "loads.csv";
  auto csv = fmt::output_file(file);
  csv.print("tail,flight,cycles,stress_range,stress_ratio\n");
  for (std::uint32_t number = 1; number <= kFlights; ++number) {
    const v1::Flight flight = workload.flight(0, number);
    for (const double range : flight.channels(0).cycles().ranges()) {
      csv.print("T0,{},1,{:.2f},0.{}\n", number, 0.7 * range, static_cast<int>(100 * range) % 60);
    }
  }
  csv.close();
  while (timer.KeepRunning()) {
    const TestServer server(1);
    apply_definition(server.client(), workload.definition());
    const Stopwatch watch;
    server.run({"import", "loads", file, "--fleet", "trial"});
    server.run({"rul", "--fleet", "trial"});
    timer.SetIterationTime(watch.seconds());
  }
  timer.SetItemsProcessed(timer.iterations() * kParticles * kFlights * kCyclesEach);
}

// Each flight is summed and grows every crack, on every core. An item is one flight.
void kernels_alone(benchmark::State& timer, int control_points) {
  constexpr std::uint32_t kFlights = 1000;
  const Workload workload(1, control_points, kCycles);
  const auto fly = [&] {
    std::vector<Columns> parameters;
    std::vector<Columns> states;
    for (const ControlPoint& point : workload.model().control_points) {
      const Particles particles = draw_prior(point.model(), point.particles, {});
      parameters.push_back(point.model().parameters(particles.scores));
      states.push_back(particles.state);
    }
    for (std::uint32_t number = 1; number <= kFlights; ++number) {
      const FlightTotals totals = FlightTotals::of(workload.flight(0, number), workload.model());
      for (std::size_t i = 0; i < states.size(); ++i) {
        workload.model().control_points[i].model().propagate(
            parameters[i], make_interval(totals.loads[i]), {}, states[i]);
      }
    }
  };
  const unsigned cores = std::thread::hardware_concurrency();
  while (timer.KeepRunning()) {
    std::vector<std::jthread> threads(cores);
    std::ranges::generate(threads, [&] { return std::jthread(fly); });
  }
  timer.SetItemsProcessed(timer.iterations() * kFlights * cores);
}

using MakeFlight = v1::Flight (Workload::*)(int, std::uint32_t) const;

// What the server does only to screen, on every core: it takes the samples' statistics, profiles
// each flight, and judges ten at a time, once for the receipt and once for the twin.
void screening_alone(benchmark::State& timer, MakeFlight make) {
  constexpr std::uint32_t kFlights = 1000;
  constexpr std::uint32_t kFlightsPerRequest = 10;
  const Workload workload(1, 1, kCycles);
  const FleetRecord fleet{.model = std::make_shared<FleetModel>(workload.definition())};
  const ScratchFolder folder;
  const SqliteJournal journal(folder.path() / "journal.db");
  std::vector<std::pair<v1::Flight, v1::Flight>> sent_and_stored;
  for (std::uint32_t number = 1; number <= kFlights; ++number) {
    const v1::Flight sent = (workload.*make)(0, number);
    sent_and_stored.emplace_back(sent,
                                 FlightAssembler().add(sent, *fleet.model, Field("")).value());
  }
  const auto screen = [&] {
    TailScreening screening;
    std::vector<Change> changes;
    for (const auto& [sent, stored] : sent_and_stored) {
      const auto& values = sent.channels(0).samples().values();
      SampleAccumulator samples;
      samples.push({values.data(), static_cast<std::size_t>(values.size())}, false);
      benchmark::DoNotOptimize(samples.statistics());
      changes.push_back(
          {.identity = {FactKind::kFlight, stored.tail(), stored.number()},
           .profile = std::make_shared<FlightProfile>(profile_flight(stored, *fleet.model))});
      if (changes.size() < kFlightsPerRequest) {
        continue;
      }
      std::array copies{screening, screening};
      for (TailScreening& copy : copies) {
        copy.update(journal.reader(), fleet, stored.tail(), changes);
        copy.judge(copy.baseline(), fleet.model->screening);
      }
      screening = std::move(copies.back());
      changes.clear();
    }
  };
  const unsigned cores = std::thread::hardware_concurrency();
  while (timer.KeepRunning()) {
    std::vector<std::jthread> threads(cores);
    std::ranges::generate(threads, [&] { return std::jthread(screen); });
  }
  timer.SetItemsProcessed(timer.iterations() * kFlights * cores);
}

double percentile_99(std::vector<double> seconds) {
  std::ranges::sort(seconds);
  return seconds.at(seconds.size() * 99 / 100);
}

// Each gateway has a connection and a tail of its own, and waits for each request's
// acknowledgement.
void gateways(benchmark::State& timer, int control_points, std::uint32_t flights_per_request,
              bool has_reader, MakeFlight make = &Workload::flight) {
  const double seconds = has_reader ? 15 : 6;
  const Workload workload(kGateways, control_points, kCycles);
  const TestServer server;
  const Client reader = server.client();
  apply_definition(reader, workload.definition());
  std::atomic<std::int64_t> flights = 0;
  std::vector<double> lives;
  std::vector<double> checks;
  while (timer.KeepRunning()) {
    const Stopwatch watch;
    std::vector<std::jthread> threads;
    for (int tail = 0; tail < kGateways; ++tail) {
      threads.emplace_back([&, tail] {
        LoadUploader uploader(server.client(), "trial");
        for (std::uint32_t number = 1; watch.seconds() < seconds; flights += flights_per_request) {
          for (std::uint32_t sent = 0; sent < flights_per_request; ++sent) {
            uploader.send((workload.*make)(tail, number++));
          }
          uploader.flush();
        }
      });
    }
    std::this_thread::sleep_for(std::chrono::seconds(1));  // The gateways connect.
    for (int turn = 0; has_reader && watch.seconds() < seconds; ++turn) {
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
      const Stopwatch call;
      benchmark::DoNotOptimize(
          turn % 2 == 0 ? reader.get_server_status().fleet_count()
                        : life_of(reader, Workload::name_of(turn / 2 % kGateways)).sequence());
      (turn % 2 == 0 ? checks : lives).push_back(call.seconds());
    }
    threads.clear();
    life_of(reader, "T0");
    timer.SetIterationTime(watch.seconds());
  }
  timer.SetItemsProcessed(flights);
  if (has_reader) {
    timer.counters["queries"] = static_cast<double>(lives.size());
    timer.counters["life_p99"] = percentile_99(lives);
    timer.counters["health_p99"] = percentile_99(checks);
  }
}

void once(benchmark::internal::Benchmark* benchmark) {
  benchmark->Iterations(1)->UseManualTime();
}

BENCHMARK(from_csv)->Iterations(3)->UseManualTime();
BENCHMARK_CAPTURE(kernels_alone, ten_points, 10)->UseRealTime();
BENCHMARK_CAPTURE(kernels_alone, one_point, 1)->UseRealTime();
BENCHMARK_CAPTURE(gateways, ten_points, 10, 10, false)->Apply(once);
BENCHMARK_CAPTURE(gateways, flight_by_flight, 10, 1, false)->Apply(once);
BENCHMARK_CAPTURE(gateways, one_point, 1, 10, false)->Apply(once);
BENCHMARK_CAPTURE(gateways, samples, 1, 10, false, &Workload::sampled_flight)->Apply(once);
BENCHMARK_CAPTURE(screening_alone, cycles, &Workload::flight)->UseRealTime();
BENCHMARK_CAPTURE(screening_alone, samples, &Workload::sampled_flight)->UseRealTime();
BENCHMARK_CAPTURE(gateways, read, 10, 10, true)->Apply(once);
BENCHMARK_CAPTURE(gateways, read_one_point, 1, 10, true)->Apply(once);

}  // namespace

void report_ratios() {
  report({"a million cycles from CSV to a life, over the barest plain loop", "plain_loop/bare",
          "from_csv", 150});
  report({"ingest over the kernels alone: ten control points, ten flights a request",
          "kernels_alone/ten_points", "gateways/ten_points", 0.5});
  report({"the same with one flight a request", "kernels_alone/ten_points",
          "gateways/flight_by_flight", 0.5});
  report({"the same with one control point, ten flights a request", "kernels_alone/one_point",
          "gateways/one_point", 0.5});
  report({"screening's share of ingest: counted cycles, one control point",
          "screening_alone/cycles", "gateways/one_point", std::nullopt, 0.1});
  report({"the same for raw samples", "screening_alone/samples", "gateways/samples", std::nullopt,
          0.1});
  report({"p99 of a current life during ingest, over a health check's", "gateways/read:life_p99",
          "gateways/read:health_p99", std::nullopt, 5});
  report({"the same with one control point", "gateways/read_one_point:life_p99",
          "gateways/read_one_point:health_p99", std::nullopt, 5});
}

}  // namespace fleettwin::ingest_bench
