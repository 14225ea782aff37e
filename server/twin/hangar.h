#pragma once

#include <filesystem>
#include <memory>
#include <semaphore>
#include <string>

#include "server/twin/facts/ledger.h"
#include "server/twin/facts/load_stream.h"
#include "server/twin/state/past.h"
#include "server/twin/state/twins.h"

namespace fleettwin {

struct HangarOptions {
  std::size_t threads = 1;
  /// Bytes of particles to hold in memory. The default is a quarter more than one set for each
  /// twin.
  std::optional<std::size_t> memory;
};

/// The fleets of one journal: their facts and their twins. Destroying it saves the snapshots.
///
/// Work has three ranks. Quick answers and following the journal come first, then checking and
/// summing loads, and last the long inquiries. The operating system shares the cores among them,
/// so none can starve another.
class Hangar {
 public:
  /// Takes facts as soon as it returns, while the twins recover in the background. Throws
  /// StoreError if the journal or the file of snapshots cannot be used.
  Hangar(Journal& journal, const std::filesystem::path& snapshots, const HangarOptions& options,
         Metrics& metrics);

  Ledger& ledger() { return ledger_; }
  Twins& twins() { return twins_; }
  const Workshop& workshop() const { return workshop_; }

  /// Waits for the fleet's twins to include every fact that has been acknowledged. With
  /// `allow_stale` it waits only for their recovery.
  std::shared_ptr<const FleetState> fleet_state(const std::string& fleet, bool allow_stale,
                                                const Interrupt& interrupt);

  /// The same for a request with `allow_stale` and `as_of`.
  template <class Options>
  std::shared_ptr<const FleetState> state_for(const std::string& fleet, const Options& options,
                                              const Interrupt& interrupt) {
    return options.as_of().moment_case() == v1::AsOf::MOMENT_NOT_SET
               ? fleet_state(fleet, options.allow_stale(), interrupt)
               : past_state(fleet, options.as_of(), interrupt);
  }

  LoadStream load_stream(const std::string& sender = kAnonymous);
  /// Holds a stream back until the twins have taken in its last request, or for a second at most.
  void keep_pace(const std::string& fleet, Sequence sequence);

  /// Runs a long inquiry, which may use the workshop that it is given. It waits while too many run.
  template <class Inquiry>
  auto inquire(const Interrupt& interrupt, const Inquiry& inquiry) {
    decltype(inquiry(workshop_)) answer;
    run_inquiry(interrupt, [&](const Workshop& workshop) { answer = inquiry(workshop); });
    return answer;
  }

 private:
  std::shared_ptr<const FleetState> past_state(const std::string& fleet, const v1::AsOf& moment,
                                               const Interrupt& interrupt);
  void run_inquiry(const Interrupt& interrupt, const std::function<void(const Workshop&)>& work);

  SnapshotStore snapshots_;
  Shelf shelf_;
  Past past_;
  WorkerPool pool_;
  WorkerPool clerk_{1};
  WorkerPool intake_;
  WorkerPool inquiries_;
  std::counting_semaphore<> inquiry_places_;
  Workshop workshop_;
  Twins twins_;
  Ledger ledger_;
};

}  // namespace fleettwin
