#include <gtest/gtest.h>

#include <atomic>
#include <future>
#include <latch>
#include <thread>

#include "server/store/sqlite_journal.h"
#include "server/twin/engine.h"
#include "server/twin/facts/fleet_lifecycle.h"
#include "tests/support/cracks.h"
#include "tests/support/files.h"
#include "tests/support/requests.h"

namespace fleettwin {
namespace {

using Loads = std::map<std::uint32_t, double>;

void take_in(LoadHistory& history, const Loads& loads, const std::set<std::uint32_t>& changed,
             const std::set<std::uint32_t>& boundaries) {
  for (const auto [first, last, is_all_new] : history.reopen(changed, boundaries)) {
    for (auto load = loads.lower_bound(first); load != loads.upper_bound(last); ++load) {
      EXPECT_TRUE(!is_all_new || changed.contains(load->first));
      history.add({.loads = {{.flights = 1, .sums = {load->second}}}, .last_flight = load->first});
    }
  }
  history.close();
}

std::string encoded(const LoadHistory& history) {
  std::string bytes;
  for (const auto& [end, segment] : history.segments()) {
    bytes += encode_segment(*segment);
  }
  return bytes;
}

v1::ApplyFleetRequest panel_request() {
  v1::ApplyFleetRequest apply;
  *apply.mutable_definition() = panel_fleet();
  return apply;
}

TEST(LoadHistory, IsTheSameToTheLastBitHoweverFlightsAndInspectionsArrive) {
  RandomStream random = test_stream();
  const auto pick = [&] { return static_cast<std::uint32_t>(230 + 50 * random.uniform()); };
  for (int trial = 0; trial < 100; ++trial) {
    LoadHistory piecemeal;
    Loads loads;
    std::set<std::uint32_t> all;
    std::set<std::uint32_t> boundaries;
    for (int batch = 0; batch < 30; ++batch) {
      const std::set<std::uint32_t> changed{1 + pick(), 1 + pick()};
      for (const std::uint32_t number : changed) {
        loads[number] = random.uniform();
        all.insert(number);
      }
      if (const std::uint32_t cut = pick(); batch % 2 == 0 && boundaries.erase(cut) == 0) {
        boundaries.insert(cut);
      }
      take_in(piecemeal, loads, changed, boundaries);

      LoadHistory at_once;
      take_in(at_once, loads, all, boundaries);
      ASSERT_EQ(encoded(piecemeal), encoded(at_once));
    }
    for (const std::uint32_t cut : boundaries) {
      ASSERT_EQ(piecemeal.between(0, 0, cut).flights,
                std::distance(loads.begin(), loads.upper_bound(cut)));
    }
  }
}

TEST(LoadStream, RefusesAFlightWhoseChannelOrFleetHasGoneSinceItsFirstPart) {
  const ScratchFolder folder;
  Metrics metrics;
  SqliteJournal journal(folder.path() / "journal.db");
  TwinEngine engine(journal, folder.path() / "snapshots.db", {}, metrics);
  v1::ApplyFleetRequest apply = panel_request();
  apply_fleet(engine.writer(), apply);
  auto request = parse<v1::StreamLoadsRequest>("parent: 'fleets/trial'");
  *request.add_flights() = flight("T1", 1);
  request.mutable_flights(0)->set_continues(true);
  std::array streams{engine.load_stream(), engine.load_stream()};
  for (LoadStream& stream : streams) {
    stream.take(request);
  }
  request.mutable_flights(0)->set_continues(false);
  request.mutable_flights(0)->clear_channels();

  apply.mutable_definition()->mutable_control_points(0)->mutable_stress()->set_channel("other");
  apply_fleet(engine.writer(), apply);
  EXPECT_THAT([&] { streams[0].take(request); }, is_refused(Code::kNotFound, "channel \"stress\""));
  delete_fleet(engine.writer(), "trial", false);
  apply_fleet(engine.writer(), apply);
  EXPECT_THAT([&] { streams[1].take(request); }, is_refused(Code::kNotFound, "was deleted"));
}

TEST(ParticleCache, LetsGoOfWhatWasUsedLongestAgo) {
  ParticleCache cache(250);
  const ParticleCache::Slot first(cache, 0);
  const ParticleCache::Slot second(cache, 0);
  first.put(std::make_shared<int>(1), 100);
  second.put(std::make_shared<int>(2), 100);
  EXPECT_EQ(*first.find<int>(), 1);
  {
    const ParticleCache::Slot third(cache, 0);
    third.put(std::make_shared<int>(3), 100);
    EXPECT_EQ(second.find<int>(), nullptr);
  }
  EXPECT_EQ(cache.bytes(), 100);
  EXPECT_EQ(*first.find<int>(), 1);
}

TEST(JournalWriter, WritersThatShareACommitCountEachFactOnceAndFailAlone) {
  constexpr int kWriters = 8;
  const ScratchFolder folder;
  Metrics metrics;
  SqliteJournal journal(folder.path() / "journal.db");
  TwinEngine engine(journal, folder.path() / "snapshots.db", {2}, metrics);
  apply_fleet(engine.writer(), panel_request());
  std::atomic<std::uint64_t> added = 0;
  std::atomic<int> refused = 0;
  // Each tail has two writers, whose tenth flights differ.
  WorkerPool(kWriters).for_each(kWriters, [&](std::size_t writer) {
    for (std::uint32_t number = 1; number <= 30; ++number) {
      auto request = parse<v1::StreamLoadsRequest>("parent: 'fleets/trial'");
      *request.add_flights() = flight("T" + std::to_string(1 + writer / 2), number,
                                      number == 10 && writer % 2 == 0 ? 40 : 48);
      try {
        added += engine.load_stream().take(request).receipt().added();
      } catch (const Error& error) {
        refused += error.code() == Code::kAlreadyExists ? 1 : 0;
      }
    }
  });
  EXPECT_EQ(added, 120);
  EXPECT_EQ(refused, 4);
  for (const auto& [tail, twin] : engine.fleet_state("trial", false, never_interrupt)->tails) {
    EXPECT_EQ(twin->usage(0).totals.flights, 30);
  }
}

TEST(TwinEngine, InquiriesThatFillItHoldUpNoLoadAndLeaveWhenCancelled) {
  const ScratchFolder folder;
  Metrics metrics;
  SqliteJournal journal(folder.path() / "journal.db");
  TwinEngine engine(journal, folder.path() / "snapshots.db", {}, metrics);
  apply_fleet(engine.writer(), panel_request());
  std::latch running(4);
  std::latch release(1);
  std::vector<std::jthread> callers(4);
  for (std::jthread& caller : callers) {
    caller = std::jthread([&] {
      engine.run_query(never_interrupt, [&](const TwinContext& context) {
        running.count_down();
        context.pool->for_each(10, [&](std::size_t) { release.wait(); });
        return 0;
      });
    });
  }
  running.wait();
  auto request = parse<v1::StreamLoadsRequest>("parent: 'fleets/trial'");
  *request.add_flights() = flight("T1", 1);
  engine.load_stream().take(request);
  EXPECT_EQ(engine.fleet_state("trial", false, never_interrupt)->tails.at("T1")->flights_flown, 1);
  const Interrupt cancelled = [] { throw Error(Code::kCancelled, "gone"); };
  EXPECT_THAT([&] { engine.run_query(cancelled, [](const TwinContext&) { return 0; }); },
              is_refused(Code::kCancelled, "gone"));
  release.count_down();
}

TEST(WorkerPool, NestedLoopsFinishOnOneThreadAndPassOnExceptions) {
  for (const std::size_t threads : {1, 3}) {
    WorkerPool pool(threads);
    std::atomic<std::size_t> sum = 0;
    pool.for_each(
        10, [&](std::size_t i) { pool.for_each(10, [&](std::size_t j) { sum += 10 * i + j; }); });
    EXPECT_EQ(sum, 4950);
    EXPECT_THROW(pool.for_each(10, [](std::size_t) { throw std::range_error("no"); }),
                 std::range_error);
  }
}

TEST(TwinEngine, AcknowledgesFlightsWhileEveryWorkerIsBusy) {
  const ScratchFolder folder;
  Metrics metrics;
  SqliteJournal journal(folder.path() / "journal.db");
  TwinEngine engine(journal, folder.path() / "snapshots.db", {}, metrics);
  apply_fleet(engine.writer(), panel_request());
  const Interrupt never = [] {};
  const Sequence before = engine.fleet_state("trial", false, never)->record.sequence;

  std::promise<void> release;
  engine.context().pool->post([busy = release.get_future().share()] { busy.wait(); });
  auto request = parse<v1::StreamLoadsRequest>("parent: 'fleets/trial'");
  *request.add_flights() = flight("T1", 1);
  EXPECT_EQ(engine.load_stream().take(request).acknowledged_size(), 1);

  EXPECT_EQ(engine.updaters().pending(), 1);
  EXPECT_EQ(engine.fleet_state("trial", true, never)->record.sequence, before);
  const Interrupt impatient = [] { throw Error(Code::kDeadlineExceeded, "too late"); };
  EXPECT_THAT([&] { engine.fleet_state("trial", false, impatient); },
              is_refused(Code::kDeadlineExceeded, "too late"));
  release.set_value();
  EXPECT_EQ(engine.fleet_state("trial", false, never)->tails.at("T1")->flights_flown, 1);
}

}  // namespace
}  // namespace fleettwin
