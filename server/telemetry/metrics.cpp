#include "server/telemetry/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <map>

namespace fleettwin {
namespace {

prometheus::Histogram::BucketBoundaries second_buckets() {
  return {0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60};
}

}  // namespace

struct Metrics::Families {
  prometheus::Counter* counter(const std::string& name, const std::string& help) {
    return &prometheus::BuildCounter().Name(name).Help(help).Register(registry).Add({});
  }

  prometheus::Family<prometheus::Histogram>* histograms(const std::string& name,
                                                        const std::string& help) {
    return &prometheus::BuildHistogram().Name(name).Help(help).Register(registry);
  }

  prometheus::Registry registry;
  std::map<Count, prometheus::Counter*> counters{
      {Count::kFacts, counter("fleettwin_facts_total", "Facts committed to the journal.")},
      {Count::kPrognosisSteps,
       counter("fleettwin_prognosis_steps_total", "Flights that a control point has taken in.")},
      {Count::kDiagnosisSteps,
       counter("fleettwin_diagnosis_steps_total", "Observations that a filter has taken in.")},
      {Count::kSurprises,
       counter("fleettwin_surprises_total", "Diagnosis steps that were a surprise or an impact.")},
      {Count::kSnapshotsSaved, counter("fleettwin_snapshots_saved_total", "Snapshots written.")},
      {Count::kSnapshotsLoaded, counter("fleettwin_snapshots_loaded_total", "Snapshots used.")},
      {Count::kTwinFailures,
       counter("fleettwin_twin_failures_total", "Filters whose computation failed.")},
      {Count::kAccessRefusals,
       counter("fleettwin_access_refusals_total", "Requests that were refused for their tokens.")},
      {Count::kOvertakenWrites,
       counter("fleettwin_overtaken_writes_total",
               "Commits that were drafted anew, as another server wrote first.")},
      {Count::kJournalFailures,
       counter("fleettwin_journal_failures_total", "Calls that failed on the journal's disk.")},
  };
  prometheus::Histogram* commit =
      &histograms("fleettwin_commit_seconds", "Time to make one request's facts durable.")
           ->Add({}, second_buckets());
  prometheus::Histogram* ingest_lag =
      &histograms("fleettwin_ingest_lag_seconds",
                  "Time that the oldest fact of a batch waited to reach the twins.")
           ->Add({}, second_buckets());
  prometheus::Family<prometheus::Histogram>* rpc =
      histograms("fleettwin_rpc_seconds", "Time to answer a call, or that a stream was open.");
  std::map<Level, prometheus::Gauge*> gauges{
      {Level::kPendingFacts,
       gauge("fleettwin_pending_facts", "Durable facts that the twins have not yet taken in.")},
      {Level::kParticleBytes,
       gauge("fleettwin_particle_bytes", "Particles that are held in memory.")},
      {Level::kFreeDiskBytes, gauge("fleettwin_disk_free_bytes", "Room on the journal's disk.")},
      {Level::kCertificateExpiry, gauge("fleettwin_certificate_expiry_timestamp_seconds",
                                        "When the certificate in use expires, or 0 without TLS.")},
      {Level::kCutOff,
       gauge("fleettwin_cut_off",
             "1 while some answers are stale, as a shared journal is out of reach.")},
      {Level::kResidentBytes, gauge("process_resident_memory_bytes", "Resident memory.")},
      {Level::kOpenFiles, gauge("process_open_fds", "Open files and sockets.")},
      {Level::kThreads, gauge("process_threads", "Threads.")},
  };

  prometheus::Gauge* gauge(const char* name, const char* help) {
    return &prometheus::BuildGauge().Name(name).Help(help).Register(registry).Add({});
  }
};

Metrics::Metrics() : families_(std::make_unique<Families>()) {}

Metrics::~Metrics() = default;

void Metrics::add(Count count, std::size_t amount) {
  families_->counters.at(count)->Increment(static_cast<double>(amount));
}

void Metrics::observe_commit(Seconds taken) {
  families_->commit->Observe(taken.count());
}

void Metrics::observe_ingest_lag(Seconds lag) {
  families_->ingest_lag->Observe(lag.count());
}

void Metrics::observe_rpc(const std::string& method, const std::string& code, Seconds taken) {
  families_->rpc->Add({{"method", method}, {"code", code}}, second_buckets())
      .Observe(taken.count());
}

void Metrics::set(Level level, double value) {
  families_->gauges.at(level)->Set(value);
}

void Metrics::measure_process() {
  const auto entries_in = [](const char* folder) {
    std::error_code ignored;
    return static_cast<double>(
        std::ranges::distance(std::filesystem::directory_iterator(folder, ignored)));
  };
  double pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  set(Level::kResidentBytes, pages * static_cast<double>(sysconf(_SC_PAGESIZE)));
  set(Level::kOpenFiles, entries_in("/proc/self/fd"));
  set(Level::kThreads, entries_in("/proc/self/task"));
}

std::size_t Metrics::count(Count count) const {
  return static_cast<std::size_t>(families_->counters.at(count)->Value());
}

std::string Metrics::exposition(std::span<const Gauge> more) const {
  prometheus::Registry scraped;
  for (const auto& [name, help, labels, value] : more) {
    prometheus::BuildGauge().Name(name).Help(help).Register(scraped).Add(labels).Set(value);
  }
  const prometheus::TextSerializer text;
  return text.Serialize(families_->registry.Collect()) + text.Serialize(scraped.Collect());
}

}  // namespace fleettwin
