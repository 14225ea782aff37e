#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string>

namespace fleettwin {

/// The server's Prometheus metrics. Safe to share between threads.
class Metrics {
 public:
  using Seconds = std::chrono::duration<double>;

  enum class Count : std::uint8_t {
    kFacts,
    kPrognosisSteps,
    kDiagnosisSteps,
    kSurprises,
    kSnapshotsSaved,
    kSnapshotsLoaded,
    kTwinFailures,
    kJournalFailures,
    kAccessRefusals,
    kOvertakenWrites,
  };

  enum class Level : std::uint8_t {
    kPendingFacts,
    kParticleBytes,
    kFreeDiskBytes,
    kCertificateExpiry,
    kCutOff,
    kResidentBytes,
    kOpenFiles,
    kThreads,
  };

  /// A value that is worked out for one scrape, as its labels come and go.
  struct Gauge {
    std::string name;
    std::string help;
    std::map<std::string, std::string> labels;
    double value = 0;
  };

  Metrics();
  ~Metrics();

  void add(Count count, std::size_t amount = 1);
  void observe_commit(Seconds taken);
  void observe_ingest_lag(Seconds lag);
  void observe_rpc(const std::string& method, const std::string& code, Seconds taken);
  void set(Level level, double value);
  /// Sets the levels that the operating system knows of this process.
  void measure_process();

  std::size_t count(Count count) const;

  /// In Prometheus's text format.
  std::string exposition(std::span<const Gauge> more = {}) const;

 private:
  struct Families;
  std::unique_ptr<Families> families_;
};

}  // namespace fleettwin
