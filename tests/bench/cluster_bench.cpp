// A shared journal beside SQLite's. The three NATS nodes, the servers and the gateways all share
// this machine's cores and disk.

#include <benchmark/benchmark.h>

#include <atomic>
#include <csignal>
#include <thread>

#include "tests/bench/ratios.h"
#include "tests/bench/workload.h"
#include "tests/support/nats_cluster.h"
#include "tests/support/requests.h"
#include "tests/support/test_server.h"

namespace fleettwin::cluster_bench {
namespace {

constexpr int kTails = 100;
constexpr int kControlPoints = 10;
constexpr std::size_t kCycles = 500;
constexpr double kSeconds = 6;

// A lone server on SQLite if `count` is 0, and else that many on three NATS nodes.
struct Deployment {
  explicit Deployment(int count) {
    if (count > 0) {
      flags = nats.emplace(3).flags();
    }
    do {
      addresses += servers.emplace_back(2, flags).address() + ",";
    } while (std::ssize(servers) < count);
    apply_definition(servers.front().client(), workload.definition());
  }

  /// Sends each tail's first flights, and waits for every server's twins.
  void load(std::uint32_t flights) const {
    LoadUploader uploader(servers.front().client(), "trial");
    for (std::uint32_t number = 1; number <= flights; ++number) {
      for (int tail = 0; tail < kTails; ++tail) {
        uploader.send(workload.flight(tail, number));
      }
    }
    uploader.flush();
    for (const TestServer& server : servers) {
      life_of(server.client(), "T0");
    }
  }

  Workload workload{kTails, kControlPoints, kCycles};
  std::optional<NatsCluster> nats;
  std::vector<std::string> flags;
  std::deque<TestServer> servers;
  std::string addresses;
};

// The gateways are spread over the servers, and each waits for each acknowledgement. It ends when
// every server's twins have all the flights. An item is one flight.
void cluster_ingest(benchmark::State& timer, int servers, int gateways, std::uint32_t per_request) {
  const Deployment deployment(servers);
  std::atomic<std::int64_t> flights = 0;
  while (timer.KeepRunning()) {
    const Stopwatch watch;
    std::vector<std::jthread> threads;
    for (int tail = 0; tail < gateways; ++tail) {
      threads.emplace_back([&, tail] {
        LoadUploader uploader(deployment.servers[tail % deployment.servers.size()].client(),
                              "trial");
        for (std::uint32_t number = 1; watch.seconds() < kSeconds; flights += per_request) {
          for (const std::uint32_t end = number + per_request; number < end; ++number) {
            uploader.send(deployment.workload.flight(tail, number));
          }
          uploader.flush();
        }
      });
    }
    threads.clear();
    deployment.load(0);
    timer.SetIterationTime(watch.seconds());
  }
  timer.SetItemsProcessed(flights);
}

// An item is one small call, which in a cluster first asks JetStream for news.
void cluster_read(benchmark::State& timer, int servers) {
  const Deployment deployment(servers);
  const Client client = deployment.servers.front().client();
  v1::GetTailRequest request;
  request.set_name(tail_name("trial", "T0"));
  while (timer.KeepRunning()) {
    benchmark::DoNotOptimize(client.get_tail(request));
  }
  timer.SetItemsProcessed(timer.iterations());
}

// From a SIGKILL until a gateway has its next acknowledgement and a life that includes it. A lone
// server is restarted at once. An item is one failure.
void cluster_failover(benchmark::State& timer, int servers, bool kills_leader) {
  constexpr std::uint32_t kFlown = 100;
  while (timer.KeepRunning()) {
    Deployment deployment(servers);
    deployment.load(kFlown);
    const Client client({.server = deployment.addresses});
    LoadUploader uploader(client, "trial");
    const auto fly = [&](std::uint32_t number) {
      uploader.send(deployment.workload.flight(0, number));
      const std::uint64_t sequence = uploader.flush().sequence();
      while (life_of(client, "T0").sequence() < sequence) {
      }
    };
    fly(kFlown + 1);
    const Stopwatch watch;
    if (kills_leader) {
      deployment.nats.value().kill_leader_of("trial");
    } else {
      deployment.servers.front().stop(SIGKILL);
    }
    if (servers == 0) {
      deployment.servers.front().start();
    }
    fly(kFlown + 2);
    timer.SetIterationTime(watch.seconds());
  }
  timer.SetItemsProcessed(timer.iterations());
}

// A server with an empty disk, until it is ready. The journal came in requests of a megabyte, or of
// one flight. An item is one flight.
void cluster_join(benchmark::State& timer, bool is_flight_by_flight) {
  const std::uint32_t flown = is_flight_by_flight ? 30 : 500;
  Deployment deployment(1);
  LoadUploader uploader(deployment.servers.front().client(), "trial");
  for (std::uint32_t i = 0; is_flight_by_flight && i < flown * kTails; ++i) {
    uploader.send(deployment.workload.flight(static_cast<int>(i % kTails), 1 + i / kTails));
    uploader.flush();
  }
  deployment.load(is_flight_by_flight ? 0 : flown);
  const double flights = flown * kTails;
  while (timer.KeepRunning()) {
    const Stopwatch watch;
    TestServer& server = deployment.servers.emplace_back(2, deployment.flags);
    timer.SetIterationTime(watch.seconds());
    server.stop(SIGTERM);
    timer.counters["replica_bytes"] =
        static_cast<double>(std::filesystem::file_size(server.data() / "replica.db")) / flights;
  }
  timer.counters["stream_bytes"] = deployment.nats.value().stored_bytes() / 3 / flights;
  timer.SetItemsProcessed(static_cast<std::int64_t>(flights));
}

void once(benchmark::internal::Benchmark* benchmark) {
  benchmark->Iterations(1)->UseManualTime()->Unit(benchmark::kMillisecond);
}

void five_times(benchmark::internal::Benchmark* benchmark) {
  benchmark->Iterations(5)->UseManualTime()->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(cluster_ingest, sqlite, 0, kTails, 10)->Apply(once);
BENCHMARK_CAPTURE(cluster_ingest, one_server, 1, kTails, 10)->Apply(once);
BENCHMARK_CAPTURE(cluster_ingest, two_servers, 2, kTails, 10)->Apply(once);
BENCHMARK_CAPTURE(cluster_ingest, sqlite_one_gateway, 0, 1, 1)->Apply(once);
BENCHMARK_CAPTURE(cluster_ingest, one_gateway, 1, 1, 1)->Apply(once);
BENCHMARK_CAPTURE(cluster_read, sqlite, 0)->Iterations(3000)->UseRealTime();
BENCHMARK_CAPTURE(cluster_read, nats, 1)->Iterations(3000)->UseRealTime();
BENCHMARK_CAPTURE(cluster_failover, sqlite, 0, false)->Apply(five_times);
BENCHMARK_CAPTURE(cluster_failover, server, 2, false)->Apply(five_times);
BENCHMARK_CAPTURE(cluster_failover, leader, 2, true)->Apply(five_times);
BENCHMARK_CAPTURE(cluster_join, in_bulk, false)->Apply(once);
BENCHMARK_CAPTURE(cluster_join, flight_by_flight, true)->Apply(once);

}  // namespace

void report_ratios() {
  report({"ingest through one server on NATS, over SQLite's", "cluster_ingest/sqlite",
          "cluster_ingest/one_server"});
  report({"the same through two servers at once", "cluster_ingest/sqlite",
          "cluster_ingest/two_servers"});
  report({"the same with one gateway, one flight a request", "cluster_ingest/sqlite_one_gateway",
          "cluster_ingest/one_gateway"});
  report(
      {"time of a small read on NATS, over SQLite's", "cluster_read/nats", "cluster_read/sqlite"});
  report({"pause when a server is killed, over a lone server's restart", "cluster_failover/server",
          "cluster_failover/sqlite"});
  report({"the same when the stream's leader is killed", "cluster_failover/leader",
          "cluster_failover/sqlite"});
}

}  // namespace fleettwin::cluster_bench
