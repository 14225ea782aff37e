// A whole life of a fleet through the real server: 10 control points of 2,000 particles, and 1,000
// flights of 500 cycles. One tail in four is inspected at every point every 250 flights, and the
// tails take turns. An item is one tail.

#include <benchmark/benchmark.h>
#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <thread>

#include "tests/bench/ratios.h"
#include "tests/bench/workload.h"
#include "tests/support/requests.h"
#include "tests/support/test_server.h"

namespace fleettwin::scale_bench {
namespace {

constexpr int kControlPoints = 10;
constexpr std::uint32_t kFlights = 1000;
constexpr std::uint32_t kFlightsInRound = 50;
constexpr std::size_t kCycles = 500;
constexpr int kGateways = 4;
constexpr double kAllowance = 200e6;

void fly_life(const Workload& workload, int tails, const TestServer& server) {
  for (std::uint32_t flown = kFlightsInRound; flown <= kFlights; flown += kFlightsInRound) {
    std::vector<std::jthread> gateways;
    for (int first = 0; first < kGateways; ++first) {
      gateways.emplace_back([&, first] {
        LoadUploader uploader(server.client(), "trial");
        for (int tail = first; tail < tails; tail += kGateways) {
          for (std::uint32_t number = flown - kFlightsInRound + 1; number <= flown; ++number) {
            uploader.send(workload.flight(tail, number));
          }
        }
        uploader.flush();
      });
    }
    gateways.clear();
    for (int tail = static_cast<int>(flown / kFlightsInRound % 5) * 4; tail < tails; tail += 20) {
      record(server.client(), workload.inspections(tail, flown));
    }
    life_of(server.client(), "T0");
  }
}

double seconds_to_rank(const TestServer& server) {
  const Stopwatch watch;
  server.client().list_remaining_lives(
      parse<v1::ListRemainingLivesRequest>("parent: 'fleets/trial'"));
  return watch.seconds();
}

double seconds_to_read(const std::filesystem::path& file) {
  const Stopwatch watch;
  std::vector<char> buffer(1 << 20);
  for (std::ifstream input(file, std::ios::binary);
       input.read(buffer.data(), std::ssize(buffer));) {
  }
  return watch.seconds();
}

// Takes a folder's files out of the page cache, as a reboot would.
void forget_cached(const std::filesystem::path& folder) {
  for (const auto& file : std::filesystem::directory_iterator(folder)) {
    const int descriptor = open(file.path().c_str(), O_RDONLY | O_CLOEXEC);
    fdatasync(descriptor);
    posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED);
    close(descriptor);
  }
}

void scale(benchmark::State& timer, int tails) {
  const Workload workload(tails, kControlPoints, kCycles);
  const ControlPoint& point = workload.model().control_points.front();
  const auto numbers = static_cast<double>(
      (point.model().score_kinds().size() + draw_prior(point.model(), 1, {}).state.columns() + 1) *
      point.particles);
  const double arrays = numbers * sizeof(double) * kControlPoints * tails;
  auto& figures = timer.counters;
  TestServer server;
  apply_definition(server.client(), workload.definition());
  while (timer.KeepRunning()) {
    const Stopwatch watch;
    fly_life(workload, tails, server);
    figures["life_s"] = watch.seconds();
    figures["ranking_s"] = seconds_to_rank(server);
    timer.SetIterationTime(watch.seconds());
  }
  timer.SetItemsProcessed(tails);
  figures["ranking_again_s"] = seconds_to_rank(server);
  figures["arrays"] = arrays;
  figures["memory"] = server.peak_memory();
  figures["memory_each"] = server.peak_memory() / tails;
  figures["memory_allowed"] = 1.5 * arrays + kAllowance;

  server.stop(SIGTERM);
  const auto size_of = [&](const char* file) {
    return static_cast<double>(std::filesystem::file_size(server.data() / file));
  };
  figures["journal"] = size_of("journal.db");
  figures["loads"] = 3.0 * sizeof(double) * kCycles * kFlights * tails;
  figures["snapshots"] = size_of("snapshots.db");
  figures["disk_each"] = (size_of("journal.db") + size_of("snapshots.db")) / tails;
  seconds_to_read(server.data() / "snapshots.db");
  figures["reading_s"] = seconds_to_read(server.data() / "snapshots.db");

  const Stopwatch restart;
  server.start(2, {"--memory", std::to_string(static_cast<std::int64_t>(arrays / 10))});
  life_of(server.client(), "T1");
  figures["restart_s"] = restart.seconds();
  figures["paged_ranking_s"] = seconds_to_rank(server);
  figures["paged_memory"] = server.peak_memory();

  server.stop(SIGTERM);
  forget_cached(server.data());
  figures["cold_reading_s"] = seconds_to_read(server.data() / "snapshots.db");
  forget_cached(server.data());
  const Stopwatch cold_restart;
  server.start();
  life_of(server.client(), "T1");
  figures["cold_restart_s"] = cold_restart.seconds();
}

BENCHMARK_CAPTURE(scale, 100, 100)->Iterations(1)->UseManualTime();
BENCHMARK_CAPTURE(scale, 1000, 1000)->Iterations(1)->UseManualTime();

}  // namespace

void report_ratios() {
  for (const auto& [what, figure] :
       {std::pair{"time", ""}, {"memory", ":memory_each"}, {"disk", ":disk_each"}}) {
    report({std::string(what) + " for each tail, 1,000 tails over 100",
            std::string("scale/1000") + figure, std::string("scale/100") + figure, std::nullopt,
            1.05});
  }
  for (const std::string tails : {"100", "1000"}) {
    const std::string name = "scale/" + tails + ":";
    report({tails + " tails: peak memory, over 1.5 times the arrays and 200 MB", name + "memory",
            name + "memory_allowed", std::nullopt, 1});
    report({tails + " tails: restart to a life, over reading the snapshots", name + "restart_s",
            name + "reading_s", std::nullopt, 3});
    report({tails + " tails: the same with nothing in the page cache", name + "cold_restart_s",
            name + "cold_reading_s", std::nullopt, 3});
    report({tails + " tails: the loads as doubles, over the journal", name + "loads",
            name + "journal"});
  }
}

}  // namespace fleettwin::scale_bench
