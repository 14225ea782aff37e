// The twins without gRPC: on more threads, and late in a long life.

#include <benchmark/benchmark.h>

#include "server/store/sqlite_journal.h"
#include "server/twin/answers/life_answer.h"
#include "server/twin/facts/maintenance_facts.h"
#include "server/twin/hangar.h"
#include "tests/bench/ratios.h"
#include "tests/bench/workload.h"
#include "tests/support/files.h"

namespace fleettwin {
namespace {

void define(const Workload& workload, Hangar& hangar) {
  v1::ApplyFleetRequest request;
  *request.mutable_definition() = workload.definition();
  hangar.ledger().apply(request);
}

void fly(const Workload& workload, int tail, std::uint32_t first, std::uint32_t last,
         Hangar& hangar) {
  v1::StreamLoadsRequest request;
  request.set_parent("fleets/trial");
  for (std::uint32_t number = first; number <= last; ++number) {
    *request.add_flights() = workload.flight(tail, number);
  }
  hangar.load_stream().take(request);
}

void inspect(const Workload& workload, int tail, std::uint32_t flight, Hangar& hangar) {
  hangar.ledger().write("trial", false, [&](Draft& draft) {
    for (const v1::Inspection& found : workload.inspections(tail, flight)) {
      Inspections::offer(draft, found, false, Field("inspection"));
    }
  });
}

void answer_all(Hangar& hangar) {
  const auto fleet = hangar.fleet_state("trial", false, never_interrupt);
  benchmark::DoNotOptimize(rank_lives(*fleet, fleet->in_service(), {{}, *fleet->record.model},
                                      *hangar.workshop().pool, never_interrupt));
}

// From the journal alone to every tail's life. An item is one tail.
void many_twins(benchmark::State& timer, std::size_t threads) {
  constexpr int kTails = 120;
  const Workload workload(kTails, 2, 500);
  const ScratchFolder folder;
  {
    Metrics metrics;
    SqliteJournal journal(folder.path() / "journal.db");
    Hangar hangar(journal, folder.path() / "snapshots.db", {2}, metrics);
    define(workload, hangar);
    for (int tail = 0; tail < kTails; ++tail) {
      fly(workload, tail, 1, 200, hangar);
      if (tail % 4 == 0) {
        inspect(workload, tail, 200, hangar);
      }
    }
  }
  while (timer.KeepRunning()) {
    std::filesystem::remove(folder.path() / "snapshots.db");
    Metrics metrics;
    const Stopwatch watch;
    SqliteJournal journal(folder.path() / "journal.db");
    Hangar hangar(journal, folder.path() / "snapshots.db", {threads}, metrics);
    answer_all(hangar);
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
  Hangar hangar(journal, folder.path() / "snapshots.db", {}, metrics);
  define(workload, hangar);
  fly(workload, 0, 1, flown, hangar);
  for (std::uint32_t flight = 9; flight <= flown; flight += 2000) {
    inspect(workload, 0, flight, hangar);
  }
  answer_all(hangar);
  double answering = 0;
  while (timer.KeepRunning()) {
    ++flown;
    const Stopwatch watch;
    fly(workload, 0, flown, flown, hangar);
    hangar.fleet_state("trial", false, never_interrupt);
    timer.SetIterationTime(watch.seconds());
    answer_all(hangar);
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
  Hangar hangar(journal, folder.path() / "snapshots.db", {}, metrics);
  define(workload, hangar);
  for (int tail = 0; tail < tails; ++tail) {
    fly(workload, tail, 1, kFlights, hangar);
    if (tail % 4 == 0) {
      inspect(workload, tail, kFlights, hangar);
    }
  }
  answer_all(hangar);
  for (int tail = 1; timer.KeepRunning(); tail += 4) {
    inspect(workload, tail, kFlights, hangar);
    answer_all(hangar);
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

void report_twin_ratios() {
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

}  // namespace fleettwin
