// The twins without gRPC: on more threads, and late in a long life.

#include <benchmark/benchmark.h>

#include "server/store/sqlite_journal.h"
#include "server/twin/answers/life_answer.h"
#include "server/twin/engine.h"
#include "server/twin/facts/fleet_lifecycle.h"
#include "server/twin/facts/kinds/table.h"
#include "tests/bench/ratios.h"
#include "tests/bench/workload.h"
#include "tests/support/files.h"

namespace fleettwin::twin_bench {
namespace {

void define(const Workload& workload, TwinEngine& engine) {
  v1::ApplyFleetRequest request;
  *request.mutable_definition() = workload.definition();
  apply_fleet(engine.writer(), request);
}

void fly(const Workload& workload, int tail, std::uint32_t first, std::uint32_t last,
         TwinEngine& engine) {
  v1::StreamLoadsRequest request;
  request.set_parent("fleets/trial");
  for (std::uint32_t number = first; number <= last; ++number) {
    *request.add_flights() = workload.flight(tail, number);
  }
  engine.load_stream().take(request);
}

void inspect(const Workload& workload, int tail, std::uint32_t flight, TwinEngine& engine) {
  engine.writer().write("trial", false, [&](WriteBatch& batch) {
    for (const v1::Inspection& found : workload.inspections(tail, flight)) {
      inspection_rules().offer(batch, found, false, Field("inspection"));
    }
  });
}

void answer_all(TwinEngine& engine) {
  const auto fleet = engine.fleet_state("trial", false, never_interrupt);
  benchmark::DoNotOptimize(rank_lives(*fleet, fleet->in_service(), {{}, *fleet->record.model},
                                      *engine.context().pool, never_interrupt));
}

// From the journal alone to every tail's life. An item is one tail.
void many_twins(benchmark::State& timer, std::size_t threads) {
  constexpr int kTails = 120;
  const Workload workload(kTails, 2, 500);
  const ScratchFolder folder;
  {
    Metrics metrics;
    SqliteJournal journal(folder.path() / "journal.db");
    TwinEngine engine(journal, folder.path() / "snapshots.db", {2}, metrics);
    define(workload, engine);
    for (int tail = 0; tail < kTails; ++tail) {
      fly(workload, tail, 1, 200, engine);
      if (tail % 4 == 0) {
        inspect(workload, tail, 200, engine);
      }
    }
  }
  while (timer.KeepRunning()) {
    std::filesystem::remove(folder.path() / "snapshots.db");
    Metrics metrics;
    const Stopwatch watch;
    SqliteJournal journal(folder.path() / "journal.db");
    TwinEngine engine(journal, folder.path() / "snapshots.db", {threads}, metrics);
    answer_all(engine);
    timer.SetIterationTime(watch.seconds());
  }
  timer.SetItemsProcessed(timer.iterations() * kTails);
}

// An item is one flight, made durable, taken in, and followed by the tail's life. The flights are
// small, so that the history's share of the cost is as large as it can be.
void one_flight(benchmark::State& timer, std::uint32_t flown) {
  const Workload workload(1, 10, 20);
  const ScratchFolder folder;
  Metrics metrics;
  SqliteJournal journal(folder.path() / "journal.db");
  TwinEngine engine(journal, folder.path() / "snapshots.db", {}, metrics);
  define(workload, engine);
  fly(workload, 0, 1, flown, engine);
  for (std::uint32_t flight = 9; flight <= flown; flight += 2000) {
    inspect(workload, 0, flight, engine);
  }
  answer_all(engine);
  double answering = 0;
  while (timer.KeepRunning()) {
    ++flown;
    const Stopwatch watch;
    fly(workload, 0, flown, flown, engine);
    engine.fleet_state("trial", false, never_interrupt);
    timer.SetIterationTime(watch.seconds());
    answer_all(engine);
    answering += watch.seconds();
  }
  timer.SetItemsProcessed(timer.iterations());
  timer.counters["with_life"] = answering;
}

// One more inspection of a fleet: the commit, the filter, the copula, and a new life for every
// tail. An item is one tail.
void one_inspection(benchmark::State& timer, int tails) {
  constexpr std::uint32_t kFlights = 80;
  const Workload workload(tails, 1, 2000);
  const ScratchFolder folder;
  Metrics metrics;
  SqliteJournal journal(folder.path() / "journal.db");
  TwinEngine engine(journal, folder.path() / "snapshots.db", {}, metrics);
  define(workload, engine);
  for (int tail = 0; tail < tails; ++tail) {
    fly(workload, tail, 1, kFlights, engine);
    if (tail % 4 == 0) {
      inspect(workload, tail, kFlights, engine);
    }
  }
  answer_all(engine);
  for (int tail = 1; timer.KeepRunning(); tail += 4) {
    inspect(workload, tail, kFlights, engine);
    answer_all(engine);
  }
  timer.SetItemsProcessed(timer.iterations() * tails);
}

BENCHMARK_CAPTURE(many_twins, 1, 1)->Iterations(3)->UseManualTime();
BENCHMARK_CAPTURE(many_twins, 2, 2)->Iterations(3)->UseManualTime();
BENCHMARK_CAPTURE(one_flight, 10, 9)->Iterations(256)->UseManualTime();
BENCHMARK_CAPTURE(one_flight, 10000, 9999)->Iterations(256)->UseManualTime();
BENCHMARK_CAPTURE(one_inspection, 100, 100)->Iterations(2)->UseRealTime();
BENCHMARK_CAPTURE(one_inspection, 1000, 1000)->Iterations(2)->UseRealTime();

}  // namespace

void report_ratios() {
  // Timings on a shared machine differ by this much from run to run.
  constexpr double kSame = 1.2;
  report({"many twins on two threads, over one", "many_twins/1", "many_twins/2", 1.8});
  report({"cost of flights from the 10,000th, over those from the 10th", "one_flight/10000",
          "one_flight/10", std::nullopt, kSame});
  report({"the same with a life after each", "one_flight/10000:with_life",
          "one_flight/10:with_life", std::nullopt, kSame});
  report({"cost of an inspection for each tail, 1,000 tails over 100", "one_inspection/1000",
          "one_inspection/100", std::nullopt, 1});
}

}  // namespace fleettwin::twin_bench
